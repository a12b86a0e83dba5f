"""The pictures of how the exact methods work. Each is made in a child, like a download."""

from linebalance.balancing.result import BalanceResult
from linebalance.checking.grading import UNSOLVED
from linebalance.core.balancing.objectives.table import first_objective
from linebalance.core.errors import InputError
from linebalance.core.runtime import jobs
from linebalance.page.question import Asked
from linebalance.views.wording import sentence

# Without its cuts, a small line's LP leaves something to branch on.
_FORMULATION = "patterson-albracht+no-cuts"


def picture(asked: Asked, kind: str) -> dict[str, str]:
    """An `image`'s address, and its `text`."""
    if asked.reading.is_mix:
        raise InputError("These pictures are for a line's stations.")
    if asked.refusal:
        raise InputError("The line has no goal yet." if asked.lacks_goal else asked.refusal)
    line, goal = asked.line, asked.goal
    settings = {} if line.line_types else {"formulation": _FORMULATION}
    problem = first_objective(line, goal).kind
    unsolved = BalanceResult(problem=problem, line=line, goal=goal, settings=settings, **UNSOLVED)
    drawn: dict[str, str] = jobs.call((__name__,), f"{__name__}:draw_job", unsolved, kind)
    if "refusal" in drawn:
        raise InputError(drawn["refusal"])
    return drawn


def draw_job(_: jobs.Channel, result: BalanceResult, kind: str) -> dict[str, str]:
    from linebalance.report.page import Picture
    from linebalance.report.rendering import embedded
    from linebalance.teaching.search import NotShown
    from linebalance.views.exact_methods import view_of

    try:
        view = view_of(result, kind)
    except NotShown as reason:
        return {"refusal": sentence(str(reason))}
    text = " ".join([f"{view.heading}.", *view.sentences])
    return {"image": embedded(Picture(result, kind, "")), "text": text}
