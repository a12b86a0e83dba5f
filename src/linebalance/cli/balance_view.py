"""A balancing result on the terminal. The verdict comes last, where a long table leaves it seen."""

from collections.abc import Iterable

from linebalance.balancing.result import BalanceResult
from linebalance.cli import output, station_table
from linebalance.views import balance_summary as summary
from linebalance.views import changes, verdicts
from linebalance.views.stations import equipment
from linebalance.views.wording import amount, counted, credit, one_line, sentence, shortlist

_LISTED_MOVES, _LISTED_FAULTS = 20, 5
_TONES = {"plan": "green", "hidden": "dim", "ended": "", "open": ""}


def show(result: BalanceResult, explain: bool = False) -> None:
    heading(result)
    if ranking := summary.ranking(result):
        said, headers, rows = ranking
        output.say(said)
        output.print_table(headers, rows, right=headers[:1])
        output.say()
    if result.steps:
        output.print_table(summary.STEP_HEADERS, summary.step_rows(result), summary.STEP_FIGURES)
        output.say()
    has_tree = explain and _show_exact_method(result)
    if result.figures is not None:
        station_table.show(result)
        _change(result)
        totals(result)
    warn(result.warnings)
    output.say(verdicts.verdict(result), output.STATUS_STYLES[result.status])
    if result.conflict:
        output.say("These cannot all hold:")
        bullets(result.conflict)
    if second := verdicts.second_verdict(result):
        output.say(second)
    if explain:
        from linebalance.certifying.certify import argument, explanation

        if why := argument(result) if has_tree else explanation(result):
            output.say(why)
    output.say(credit(result), "dim")
    for note in result.notes:
        output.say(f"Note: {note}")


def _show_exact_method(result: BalanceResult) -> bool:
    """Returns whether a tree has settled the question."""
    from linebalance.teaching.search import NotShown
    from linebalance.views import exact_methods, trees

    settled = False
    for kind in exact_methods.kinds_for(result):
        try:
            view = exact_methods.view_of(result, kind)
        except NotShown as reason:
            output.say(f"{sentence(str(reason))}\n", "yellow")
            continue
        output.say(view.heading, "bold")
        output.say(f"{view.key}\n")
        if isinstance(view, trees.TreeView):
            settled = view.settled
            for root in view.roots:
                for lines, words, tone in trees.outline(root, output.has_unicode()):
                    output.console().say_after(lines, output.text(words, _TONES[tone]))
                output.say()
        elif view.rows:
            output.print_table(view.headers, view.rows, right=view.headers[1:])
            output.say()
        output.say(" ".join(view.sentences) + "\n")
    return settled


def heading(result: BalanceResult) -> None:
    output.say(f"{summary.title(result.line)}: {verdicts.question(result)}", "bold")
    output.say()


def totals(result: BalanceResult) -> None:
    assert result.figures is not None
    for fitted in equipment(result.figures):
        each = ", ".join(f"{count} x {one_line(name)}" for name, count in fitted.needed.items())
        output.say(f"{counted(sum(fitted.needed.values()), fitted.noun)}: {each}")
    cycle_time = amount(result.figures.cycle_time, result.line.unit)
    figures = summary.key_figures(result) | {"Cycle time": cycle_time}
    names = ("Cycle time", "Efficiency", "Smoothness index")
    said = [f"{name.lower()} {figures[name]}" for name in names]
    output.say(", ".join([*summary.sizes_in_words(result), *said]))


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        output.say(f"Warning: {sentence(warning)}", "yellow")


def bullets(sentences: Iterable[str]) -> None:
    for said in sentences:
        output.say(f"  - {one_line(said)}")


def _change(result: BalanceResult) -> None:
    if result.line.current_plan == result.assignment:
        output.say(f"{changes.UNCHANGED}\n")
        return
    change = changes.change(result)
    if change is None:
        return
    if change.rows:
        output.print_table(["", "Today", "New plan"], change.rows, right=["Today", "New plan"])
        for said in change.assumed:
            output.say(said)
        output.say()
    moves = [f"{move.task.id} ({move.origin} to {move.destination})" for move in change.moves]
    output.say(f"{change.to_move}{': ' if moves else ''}{shortlist(moves, _LISTED_MOVES)}.")
    for said in change.rebuilding:
        output.say(said)
    if change.faults:
        output.say(change.complaint)
        bullets(change.faults[:_LISTED_FAULTS])
        if len(change.faults) > _LISTED_FAULTS:
            output.say(f"  and {len(change.faults) - _LISTED_FAULTS} more")
    output.say()
