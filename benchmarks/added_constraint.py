"""`solve_model` on a suite's lines, each with one task made to follow another by two stations.

Run it as ``python -m linebalance.benchmarks.added_constraint SUITE.csv``.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal

import pyomo.core as pyo
import typer

from linebalance.balancing.methods import prepare
from linebalance.benchmarks.campaign.cases import Case, load_cases
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.line import Line
from linebalance.core.errors import InputError, located
from linebalance.milp.balancing.builders import salbp1_model, salbp2_model
from linebalance.modelling.solve import ModelResult, solve_model

Arc = Literal["first", "middle", "last"]

_LAG = 2


def lagged(case: Case, arc: Arc) -> pyo.ConcreteModel:
    """A case's model, with a lag on one of the arcs in the order of its file."""
    line = case.parcel.problem
    tasks = line.tasks if isinstance(line, Line) else ()
    arcs = [(before, task.id) for task in tasks for before in task.predecessors]
    if not arcs:
        raise located("the benchmark needs a line with a precedence arc", case.file)
    before, after = arcs[{"first": 0, "middle": len(arcs) // 2, "last": -1}[arc]]
    goal = choose_goal(line, case.goal.cycle_time, case.goal.stations)
    if goal.stations is None:
        model = salbp1_model(line, goal.cycle_time)
    else:
        model = salbp2_model(line, goal.stations, cycle_time=goal.cycle_time)
    model.lag = pyo.Constraint(expr=model.station[after] >= model.station[before] + _LAG)
    return model


def solved(
    cases: list[Case], arc: Arc, time_limit: float, helped: bool
) -> Iterator[tuple[Case, ModelResult]]:
    """Each case's result on one thread. Building its model is not timed."""
    for case in cases:
        model = lagged(case, arc)
        prepare("milp")
        yield case, solve_model(model, time_limit=time_limit, warm_start=helped, shrink=helped)


def main(
    suite: Annotated[Path, typer.Argument(help="A suite file, or a folder of problems.")],
    offset: Annotated[int, typer.Option(min=0, help="Skip so many problems first.")] = 0,
    every: Annotated[int, typer.Option(min=1, help="Run one problem in so many.")] = 1,
    arc: Annotated[Arc, typer.Option(help="The arc that gets the lag.")] = "middle",
    time_limit: Annotated[float, typer.Option(help="Wall seconds for each problem.")] = 10.0,
    helped: Annotated[bool, typer.Option("--helped/--alone", help="Or the solver alone.")] = True,
) -> None:
    """Solve each line's model with one task made to follow its predecessor by two stations."""
    results = []
    try:
        cases = load_cases(suite, {}, slice(offset, None, every))
        for case, result in solved(cases, arc, time_limit, helped):
            results.append(result)
            print(
                f"{case.key}: {result.status}, objective {result.objective}, bound {result.bound}, "
                f"{result.seconds:.2f} s, found by {result.found_by or 'nobody'}",
                flush=True,
            )
            if result.interrupted:
                break
    except InputError as error:
        typer.echo(f"Error: {error}", err=True)
        raise typer.Exit(2) from None
    plans = sum(result.assignment is not None for result in results)
    proven = sum(result.status == "optimal" for result in results)
    seconds = sum(result.seconds for result in results)
    print(f"{len(results)} problems: {plans} plans, {proven} proven, {seconds:.0f} s")


if __name__ == "__main__":
    typer.run(main)
