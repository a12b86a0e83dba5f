"""Which form of the model suits a problem, and how large it is. Importing this is cheap."""

from linebalance.core.sequencing.problem import Problem

FORMS = ("lattice", "compact")
# Beyond this many arcs, HiGHS does better with the compact form.
_MOST_ARCS = 60_000
SECANTS_A_SIDE = 4


def arcs(problem: Problem) -> int:
    return sum(problem.nodes // (int(d) + 1) * int(d) for d in problem.demands)


def best_form(problem: Problem) -> str:
    return "lattice" if problem.smoothing_weight and arcs(problem) <= _MOST_ARCS else "compact"


def compact_size(problem: Problem) -> int:
    """About the number of variables and rows in the compact form, as `milp` first builds it."""
    models, parts = problem.uses.shape
    return problem.units * (models + 5 * len(problem.limits) + parts * (4 + 2 * SECANTS_A_SIDE))
