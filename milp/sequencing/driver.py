"""The caller's side of the sequencing MILP. Importing this is cheap."""

from linebalance.core.sequencing.problem import Problem, SequenceRun
from linebalance.milp.remote import in_child
from linebalance.milp.sequencing import sizes

# Pyomo needs about a kilobyte and 30 microseconds for each variable and row.
_LARGEST_MODEL = 400_000


def fits(problem: Problem) -> bool:
    return sizes.compact_size(problem) <= _LARGEST_MODEL


def solve(problem: Problem, run: SequenceRun, form: str | None = None) -> None:
    """Solve from the run's plan, if it has one."""

    def receive(message: list[str] | int) -> None:
        if isinstance(message, list):
            run.offer(problem.plan(message), "milp")
        else:
            run.prove(message, "milp", "the solver's branch and bound rules out less")

    if not run.done:
        start = None if run.plan is None else problem.sequence(run.plan)
        job, chosen = "linebalance.milp.sequencing.job:solve", form or sizes.best_form(problem)
        in_child(run, job, problem.mix, chosen, start, receive=receive)
