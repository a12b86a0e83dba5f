"""A judged plan as the page draws it: bars or a conveyor, the verdict, and what is broken."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import sqrt
from typing import Any

from linebalance.balancing.requirements import requirements
from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.checker import measure
from linebalance.core.balancing.checker.figures import stations_of as loads_of
from linebalance.core.balancing.checker.rules import Violation
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.rules.table import parts_of
from linebalance.core.sequencing import evaluator
from linebalance.page.judging import Judged
from linebalance.page.question import Asked
from linebalance.page.requests import GivenPlan
from linebalance.sequencing.result import SequenceResult
from linebalance.views import balance_summary, sequence_summary, stations, verdicts
from linebalance.views.wording import amount, cell, counted, credit, number, sentence, shortlist

# The parts of a plan that give each task one of a station's two hands, or else both.
_HANDS = {"sides": ("left", "right"), "modes": ("worker", "cobot")}
_SAID_TWICE = ("Balance delay", "Smoothness RMS")
_LISTED = 15


def board(asked: Asked, given: GivenPlan, judged: Judged) -> dict[str, Any]:
    result, _, solve, known = judged
    if isinstance(result, BalanceResult):
        drawn = _of_a_line(asked, given, result, judged.violations)
    else:
        drawn = _of_a_mix(result, judged.violations)
    status, verdict = _verdict(asked, judged, drawn)
    remarks = drawn.pop("remarks")
    if solve and not solve.running and solve.result:
        remarks += [credit(solve.result).replace(" by Ctrl-C", ""), *solve.result.notes]
    elif given.solve and not solve:
        remarks.append("This plan was found for an earlier question. Solve again for this one.")
    conflict = []
    if (
        isinstance(known, BalanceResult)
        and known.status == "infeasible"
        and result.objective is None
    ):
        status, verdict, conflict = known.status, [verdicts.verdict(known)], _conflict(known)
    return drawn | {"status": status, "verdict": verdict, "remarks": remarks, "conflict": conflict}


def _verdict(asked: Asked, judged: Judged, drawn: dict[str, Any]) -> tuple[str, list[str]]:
    result, _, solve, known = judged
    if solve and solve.running and result.objective is None:
        return "unknown", ["Solving. There is no plan yet."]
    if solve and solve.result is None:
        return "unknown", [sentence(solve.failure or "the solve was stopped before it had a plan")]
    if result.objective is not None or solve:
        if isinstance(result, SequenceResult):
            return result.status, [sequence_summary.verdict(result)]
        both = (verdicts.verdict(result), verdicts.second_verdict(result))
        return result.status, list(filter(None, both))
    said, unplaced = [], len(drawn["unplaced"])
    if drawn["violations"]:
        said.append(f"Not valid: {counted(len(drawn['violations']), 'violation')}.")
    if unplaced:
        said.append(f"{counted(unplaced, 'task')} still to place.")
    said = [" ".join(said) or "No rule is broken."]
    if isinstance(known, BalanceResult) and known.bound is not None:
        said.append(
            f"The proven bound on the {known.minimised.words.label} is {number(known.bound)}."
        )
    if asked.lacks_goal:
        said.append(
            "Give a --cycle-time, a --rate or a number of --stations to see how good it is."
        )
    return "invalid" if drawn["violations"] else "unknown", said


def _fault(text: str, about: Violation) -> dict[str, Any]:
    return {
        "text": sentence(text),
        "tasks": about.tasks,
        "stations": about.stations,
        "arc": about.arc,
    }


def _conflict(result: BalanceResult) -> list[dict[str, Any]]:
    named = {each.sentence: each for each in requirements(result.line, result.goal)}
    faults = []
    for text in result.conflict or ():
        tasks = named[text].tasks if text in named else ()
        is_arc = text in named and named[text].key[0] == "predecessors"
        arc = (tasks[0], tasks[1]) if is_arc else None
        faults.append(_fault(text, Violation(text, tasks, arc=arc)))
    return faults


def _of_a_line(
    asked: Asked, given: GivenPlan, result: BalanceResult, violations: Sequence[Violation]
) -> dict[str, Any]:
    line, plan, figures = result.line, result.plan or Plan({}), result.figures
    count = max(len(given.stations), figures.stations if figures else 0, 1)
    unplaced = {task.id: None for task in line.tasks if task.id not in plan.assignment}
    loads, moved = loads_of(line, plan, count), set(result.moves or ())
    cycle = asked.goal.cycle_time or (figures.cycle_time if figures else 0)
    notes = _notes(result, plan)
    hands = next((names for part, names in _HANDS.items() if getattr(plan, part, None)), ())
    drawn = [
        {
            "number": k,
            "blocks": _blocks(steps, plan, moved),
            "load": number(loads[k].load, 2),
            "capacity": cycle * plan.operators_at(k),
            "margin": sqrt(loads[k].squared_margin),
            "notes": [values[k - 1] if k <= len(values) else "" for _, values in notes],
        }
        for k, steps in enumerate(stations.steps_by_station(line, plan, count), 1)
    ]
    return {
        "stations": drawn,
        "headers": [header for header, _ in notes],
        "hands": hands,
        "height": 0 if cycle else sum(line.mean_times.values()) / count,
        "cycle": amount(cycle, line.unit, 2) if cycle else "",
        "unplaced": list(unplaced),
        # The tray shows the tasks that have no station, better than a sentence for each would.
        "violations": [
            _fault(each, each)
            for each in violations
            if not (len(each.tasks) == 1 and each.tasks[0] in unplaced)
        ],
        "figures": _figures(asked, result, bool(violations)),
        "matched": result.matched or [],
        "rule": _rule(result),
        "remarks": [],
    }


def _blocks(steps: Sequence[stations.Step], plan: Plan, moved: set[str]) -> list[dict[str, Any]]:
    starts, blocks, end = getattr(plan, "starts", None) or {}, [], Fraction(0)
    for step in steps:
        name, start = step.task.id, starts.get(step.task.id, end)
        block = {"id": name, "start": start, "time": step.time}
        marks = {"setup": step.setup, "back": step.back, "moved": name in moved}
        for part, hands in _HANDS.items():
            if hand := (getattr(plan, part, None) or {}).get(name):
                block["hands"] = [hands.index(hand)] if hand in hands else [0, 1]
        blocks.append(block | {key: value for key, value in marks.items() if value})
        end = start + step.time + step.setup
    return blocks


def _notes(result: BalanceResult, plan: Plan) -> list[tuple[str, list[str]]]:
    """The rows under the bars. A plan that lacks tasks has no figures, and shows its own parts."""
    rows: list[tuple[str, Sequence[Any]]] = []
    if result.figures is None:
        for part in parts_of(result.line):
            values = getattr(plan, part.name)
            if isinstance(values, tuple) and not any(isinstance(v, tuple) for v in values):
                rows.append((part.column.capitalize(), values))
    else:
        views = stations.stations_of(result)
        rows += [(column.header, column.values) for column in stations.columns(result, views)]
        gauges = stations.gauges(result, views)
        rows += [(gauge.name, gauge.values) for gauge in gauges]

    def shown(value: Any) -> str:
        return number(value, 2) if type(value) in (Fraction, float) else cell(value)

    return [(header, list(map(shown, values))) for header, values in rows]


def _figures(asked: Asked, result: BalanceResult, is_broken: bool) -> dict[str, str]:
    if result.plan is None or result.figures is None:
        return {}
    # The second objective has no say in the verdict, but its value is worth seeing.
    shown = balance_summary.key_figures(
        result if asked.refusal else replace(result, line=asked.line)
    )
    if is_broken:
        # A line with an overloaded station runs at that station's pace.
        slowest = measure(result.line, result.plan, Goal())
        if slowest.cycle_time > result.figures.cycle_time:
            paced = replace(result, line=result.line.replace(minimize=None), figures=slowest)
            shown |= balance_summary.key_figures(paced)
    shown = {name: text for name, text in shown.items() if name not in _SAID_TWICE}
    return shown if result.moves is None else shown | {"Moves": number(len(result.moves))}


def _rule(result: BalanceResult) -> dict[str, Any] | None:
    """A priority rule's steps, if it recorded them."""
    ranking = balance_summary.ranking(result)
    if ranking is None:
        return None
    name, keys = result.steps[0]["ranking"], result.steps[0]["keys"]
    steps = []
    for step in result.steps:
        ranked = [f"{each} ({number(keys[each])})" for each in step["candidates"]]
        left = amount(step["time_left"], result.line.unit)
        text = f"Nothing more fits at station {step['station']}, which has {left} left."
        if step["chosen"] is not None:
            text = (
                f"These fit at station {step['station']}, by {name}: {shortlist(ranked, _LISTED)}. "
                f"The rule takes {step['chosen']}, which leaves {left}."
            )
        steps.append(
            {
                "station": step["station"],
                "chosen": _members(result.line, filter(None, [step["chosen"]])),
                "candidates": _members(result.line, step["candidates"]),
                "text": text,
            }
        )
    return {"ranking": ranking[0], "steps": steps}


def _members(line: Line, names: Any) -> list[str]:
    """A rule takes tasks that must be together as one, and joins their ids with "+"."""
    return [
        task for name in names for task in ([name] if name in line.mean_times else name.split("+"))
    ]


def _of_a_mix(result: SequenceResult, violations: Sequence[Violation]) -> dict[str, Any]:
    mix, order, figures = result.mix, result.sequence or [], result.figures
    units: list[dict[str, Any]] = [{"model": model, "overloads": []} for model in order]
    for visit in evaluator.timeline(mix, order):
        if time := visit.overload:
            overload = {"station": visit.station, "time": time, "text": number(time, 1)}
            units[visit.position - 1]["overloads"].append(overload)
    totals = figures.station_utility if figures else [None] * mix.stations
    remarks = sequence_summary.cost_of_repeats(result)
    warnings = sequence_summary.warnings(replace(result, mix=mix.replace(warnings=())))
    return {
        "models": list(mix.part_set),
        "units": units,
        "totals": [number(total, 2) for total in totals],
        "unplaced": [],
        "violations": [_fault(each, each) for each in violations],
        "figures": sequence_summary.key_figures(result) if figures else {},
        "remarks": remarks + list(map(sentence, warnings)),
    }
