"""Equal seeds give equal runs, as long as the time limit does not end them."""

from typing import Any

# NumPy imports these at their first use, which would be on the first run's clock.
import numpy.ma
import numpy.random  # noqa: F401

from linebalance.core.arrays import Floats
from linebalance.core.runtime.run import Run


def note_if_cut_short(run: Run[Any]) -> None:
    """A seeded method calls this as it ends."""
    if run.expired and not run.record.interrupted:
        run.note(
            "The time limit cut this run short, so the same seed may give another result. "
            "A longer limit makes it repeatable."
        )


def population_figures(costs: Floats) -> dict[str, float | None]:
    """What a row of a convergence trace says of the present population."""
    if not len(costs):
        return {"mean_cost": None, "least_cost": None}
    return {"mean_cost": float(costs.mean()), "least_cost": float(costs.min())}
