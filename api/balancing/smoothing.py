"""``smooth=True``: the proven smoothest of the best plans."""

from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.heuristics.balancing.local.levelling import even_out
from linebalance.milp.balancing.driver import run_job
from linebalance.milp.balancing.evenness import least_squares, possible_loads
from linebalance.milp.balancing.framing import frame_at
from linebalance.milp.remote import check_solver, start_solver


def prove_smoothest(problem: Problem, run: BalanceRun) -> int | None:
    """Smooth a plan whose first objective is proven, and bound its `Score.tie_break` from below."""
    check_solver(run.options.solver)
    if run.objective is None:
        return None
    cycle, stations = problem.longest_cycle, int(run.objective)
    if problem.stations is not None:
        cycle, stations = int(run.objective), problem.horizon
    bound = least_squares(problem, stations)

    def squares() -> int:
        return int(run.record.score.tie_break) if run.record.score else 0

    def bounded(value: int) -> None:
        nonlocal bound
        bound = max(bound, value)

    def stop() -> bool:
        return run.expired or bound >= squares()

    try:
        if not stop():
            start_solver()
            even_out(problem, run)
        if not stop() and (frame := frame_at(problem, cycle, stations)) is not None:
            loads = possible_loads(problem, cycle, stations, squares())
            run_job(problem, run, "smoothest", frame, loads, squares(), bounded=bounded, stop=stop)
    except KeyboardInterrupt:
        run.interrupt()
    # A checked plan outranks the solver's claim.
    return bound if bound <= squares() else least_squares(problem, stations)
