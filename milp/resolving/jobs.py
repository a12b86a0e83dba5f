"""What the child process does to a user's model. A job sends each solution as an array."""

from linebalance.core.arrays import Floats, Ints
from linebalance.core.runtime.serving import Channel
from linebalance.milp.resolving.stretches import ModelStretches, Subject
from linebalance.milp.settings import SolverSettings


def mend(channel: Channel, settings: SolverSettings, subject: Subject, wish: Ints) -> Floats | None:
    return ModelStretches(subject, settings, lambda: channel.cancelled).mended(wish)


def improve(channel: Channel, settings: SolverSettings, subject: Subject, values: Floats) -> None:
    for better in ModelStretches(subject, settings, lambda: channel.cancelled).improved(values):
        channel.send(better)
