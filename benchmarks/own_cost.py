"""The built-in cost of a suite's lines, written as a variant's plain function with no shares.

Run it as ``python -m linebalance.benchmarks.own_cost SUITE.csv``.
"""

from pathlib import Path
from statistics import fmean
from typing import Annotated, Any

import typer

from linebalance.balancing.result import BalanceResult
from linebalance.balancing.solve import balance
from linebalance.benchmarks.campaign import machine
from linebalance.benchmarks.campaign.cases import Case, load_cases
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.variants.variant import Variant
from linebalance.core.errors import InputError
from linebalance.core.numbers import plain


def solved(case: Case, time_limit: float, as_variant: bool) -> BalanceResult:
    """On one thread. The cost is that of the stations and the wages."""
    line = case.parcel.problem
    goal = choose_goal(line, **vars(case.goal))
    station_cost, cycle_time = plain(line.station_cost or 0), plain(goal.cycle_time or 0)

    def pay(station: Any) -> Any:
        return station_cost + cycle_time * max(task.wage for task in station.tasks)

    asked: dict[str, Any] = {"minimize": "cost", **vars(goal)}
    asked |= {"minimize": "own", "variant": Variant(cost=pay)} if as_variant else {}
    return balance(line, time_limit=time_limit, threads=1, **asked)


def main(
    suite: Annotated[Path, typer.Argument(help="A suite of lines with wages and a cycle time.")],
    offset: Annotated[int, typer.Option(min=0, help="Skip so many problems first.")] = 0,
    every: Annotated[int, typer.Option(min=1, help="Run one problem in so many.")] = 1,
    time_limit: Annotated[float, typer.Option(help="Wall seconds for each solve.")] = 10.0,
) -> None:
    """Minimise each line's cost as a variant, and unless that is proven, as built in."""
    results, excesses, peak = [], [], 0.0
    try:
        for case in load_cases(suite, {}, slice(offset, None, every)):
            measuring = machine.reset_peak_memory()
            own = solved(case, time_limit, as_variant=True)
            peak = max(peak, (measuring and machine.peak_memory()) or 0)
            is_final = own.status == "optimal" or own.interrupted
            built_in = own if is_final else solved(case, time_limit, as_variant=False)
            if built_in.interrupted:
                break
            results.append(own)
            if own.objective is not None and built_in.objective:
                excesses.append(own.objective / built_in.objective - 1)
            print(
                f"{case.file}: {own.status}, cost {own.objective}, bound {own.bound}, "
                f"{own.seconds:.2f} s; built in {built_in.objective}",
                flush=True,
            )
    except InputError as error:
        typer.echo(f"Error: {error}", err=True)
        raise typer.Exit(2) from None
    plans = sum(result.plan is not None for result in results)
    proven = sum(result.status == "optimal" for result in results)
    print(
        f"{len(results)} problems: {plans} plans, {proven} proven, on average "
        f"{fmean(excesses or [0]):.2%} above the built-in cost, at most {peak:.0f} MB"
    )


if __name__ == "__main__":
    typer.run(main)
