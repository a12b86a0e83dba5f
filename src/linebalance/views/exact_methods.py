"""What the exact methods do on a small line, in a textbook's words."""

from fractions import Fraction
from typing import Any, NamedTuple

from linebalance.balancing.result import BalanceResult
from linebalance.teaching import relaxation as lp
from linebalance.teaching.load_tree import WORK, Ending, LoadNode, LoadTree
from linebalance.teaching.search import NotShown, ShownSearch, shown_search
from linebalance.views.trees import Branch, Tone, TreeView, top_of
from linebalance.views.wording import amount, counted, distinct, number, one_line, shortlist

_LISTED_TASKS = 12
_ANSWERS = {True: "Yes", False: "No", None: "Not settled"}
_LOADS_KEY = (
    "Each level fills one more station. It tries only maximal loads, to which no task can be "
    "added, takes the fullest first, and stops at the first plan."
)
_BRANCHING_KEY = (
    "Each branch rounds one fractional variable up or down, and solves the LP again. The search "
    "goes depth first, with no plan to start from."
)


class RelaxationView(NamedTuple):
    """`shares` has a row for each of `tasks`, and a column for each station."""

    heading: str
    sentences: list[str]
    tasks: list[str]
    shares: list[list[float]]

    @property
    def key(self) -> str:
        return "Each figure is the share of a task that the LP puts at a station."

    def to_dict(self) -> dict[str, Any]:
        return self._asdict()

    @property
    def headers(self) -> list[str]:
        stations = len(self.shares[0]) if self.shares else 0
        return ["Task", *(f"Station {k}" for k in range(1, stations + 1))]

    @property
    def rows(self) -> list[list[str]]:
        pairs = zip(self.tasks, self.shares, strict=True)
        return [[task, *map(share_in_words, shares)] for task, shares in pairs]


def share_in_words(share: float) -> str:
    if share in (0, 1):
        return "1" if share else ""
    return "<0.01" if share < 0.005 else ">0.99" if share > 0.995 else f"{share:.2f}"


def kinds_for(result: BalanceResult) -> tuple[str, ...]:
    """The plots that show how a result's method works."""
    if result.method == "search":
        return ("tree",)
    is_milp = result.method.partition("-")[0] in ("milp", "textbook")
    return ("relaxation", "branching") if is_milp else ()


def view_of(result: BalanceResult, kind: str) -> TreeView | RelaxationView:
    """Raises `NotShown` for a question that the kind does not cover."""
    if kind == "relaxation":
        return relaxation(result)
    if kind not in ("tree", "branching"):
        raise NotShown(f"there is no picture called {kind!r}")
    return load_trees(result) if kind == "tree" else branching(result)


def load_trees(result: BalanceResult) -> TreeView:
    search = shown_search(result)
    roots = [top_of(_trial(tree, result.line.unit)) for tree in search.trees]
    said = _conclusion(result, search)
    return TreeView("The tree of station loads", _LOADS_KEY, roots, said, search.settled)


def _conclusion(result: BalanceResult, search: ShownSearch) -> str:
    if not search.settled:
        return "This plain search was stopped before it had an answer. Try a smaller line."
    if search.optimum is None:
        return "Every branch ends without a plan, so there is none."
    said = f"So the optimum is {_value(result, search.optimum)}."
    if result.goal.budget is not None and len(search.trees) > 1:
        step = amount(search.step, result.line.unit)
        return f"Every load is a multiple of {step}, so none lies between the two. {said}"
    return said


def _value(result: BalanceResult, value: Fraction) -> str:
    if result.goal.budget is None:
        return counted(value, "operator" if result.line.max_operators > 1 else "station")
    return f"a cycle time of {amount(value, result.line.unit)}"


def _trial(tree: LoadTree, unit: str) -> Branch:
    def branch(node: LoadNode, station: int) -> Branch:
        label = f"Station {station}: {shortlist(node.tasks, _LISTED_TASKS)}"
        made = Branch(label, f"idle {amount(tree.cycle_time - node.load, unit)}")
        if node.ending is not None:
            made.reason, made.tone = _reason(node.ending, unit), _tone(node.ending.cause)
        made.children = [branch(child, station + 1) for child in node.children]
        return made

    root = branch(tree.root, 0)
    root.label = f"{counted(tree.stations, 'station')} at {amount(tree.cycle_time, unit)}?"
    root.figure = _ANSWERS[tree.possible]
    return root


def _tone(cause: str) -> Tone:
    return "plan" if cause == "plan" else "hidden" if cause == "stopped" else "ended"


def _reason(ending: Ending, unit: str) -> str:
    tasks = shortlist(ending.tasks, _LISTED_TASKS)
    unit = unit if ending.measure == WORK else ""
    total, limit = (f"{each} {unit}".rstrip() for each in distinct(ending.total, ending.limit))
    measure = one_line(ending.measure)
    too_few = f"{counted(ending.needed, 'station')}, with {ending.left} left"
    match ending.cause:
        case "plan":
            return "every task is assigned, so this is a plan"
        case "no station":
            return f"no station is left for {tasks}"
        case "too large":
            return f"task {tasks} alone has {total} of {measure}, and a station holds {limit}"
        case "total":
            return f"lower bound: the remaining {total} of {measure} need {too_few}"
        case "halves":
            return f"bound by halves: {tasks} take half a cycle or more each, and need {too_few}"
        case "thirds":
            return (
                f"bound by thirds: {tasks} take a third of a cycle or more each, and need {too_few}"
            )
        case "seen":
            return "seen before: an earlier branch assigned the same tasks in no more stations"
        case "dominated":
            worse, better = map(one_line, ending.tasks)
            return (
                f"dominated (Jackson's rule): {better} fits in place of {worse}, is no shorter, "
                "and has all its followers"
            )
    return "the search was stopped here"


def relaxation(result: BalanceResult) -> RelaxationView:
    solved = lp.relaxation(result)
    heading = f"The LP relaxation, in the {solved.formulation} formulation"
    if solved.bound is None or solved.shares is None:
        return RelaxationView(
            heading, ["Not even fractions of tasks fit, so no plan does."], [], []
        )
    split = int(((solved.shares > 0).sum(axis=1) > 1).sum())
    said = [
        f"The LP may split a task among the model's {counted(solved.stations, 'station')}, "
        f"and splits {split} of the {len(solved.shares)}.",
        f"Its bound on the {result.minimised.words.label} is {number(round(solved.bound, 6))}.",
    ]
    if result.objective is not None:
        whose = "The optimum is" if result.status == "optimal" else "The plan has"
        said.append(f"{whose} {number(result.objective)}.")
    tasks = [one_line(task.id) for task in result.line.tasks]
    return RelaxationView(heading, said, tasks, solved.shares.tolist())


def branching(result: BalanceResult) -> TreeView:
    search = lp.branching(result)
    solved = [node for node in search.root.walk() if node.fate != "stopped"]
    count = counted(len(solved), "LP")
    if not search.settled:
        said = f"This plain search was stopped after {count}, before it had an answer."
    elif search.best is None:
        said = f"After {count}, every branch has ended without a plan, so there is none."
    else:
        said = f"After {count}, the optimum is {_value(result, search.best)}."
    if search.start is not None:
        spared = sum(node.spared for node in solved)
        said += (
            f" A warm start with a known plan ({_value(result, search.start)}) "
            f"cuts off {spared or 'none'} of these LPs."
        )
    roots = [top_of(_lp_branch(search.root))]
    heading = f"Branch and bound on the LP, in the {search.formulation} formulation"
    return TreeView(heading, _BRANCHING_KEY, roots, said, search.settled)


def _lp_branch(node: lp.LpNode) -> Branch:
    figure = "" if node.bound is None else f"LP {number(round(node.bound, 6))}"
    reasons = {
        "split": "",
        "infeasible": "the LP has no solution",
        "plan": f"every variable is whole, so this is a plan of {number(node.least)}",
        "bound": f"no plan here is below {number(node.least)}, and {number(node.best)} is known",
        "stopped": "the search was stopped here",
    }
    made = Branch(_decided(node.decision), figure, reasons[node.fate])
    made.tone = "open" if node.fate == "split" else _tone(node.fate)
    made.spared = node.spared
    made.children = list(map(_lp_branch, node.children))
    return made


def _decided(decision: lp.Decision | None) -> str:
    if decision is None:
        return "The relaxation"
    if decision.task is None:
        return f"{one_line(decision.name)} {'>=' if decision.up else '<='} {decision.limit}"
    return (
        f"{one_line(decision.task)} {'at' if decision.up else 'not at'} station {decision.station}"
    )
