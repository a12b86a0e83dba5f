"""A loop that only comes of putting arcs from several places together, such as models' diagrams."""

from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import groupby, pairwise

from linebalance.core.errors import located
from linebalance.formats.lines.arcs.arc_columns import Arc


def find_loop(arcs: Sequence[Arc]) -> list[str]:
    """Tasks of which each comes before the next, ending with the first again; or none."""
    sorter = TopologicalSorter[str]()
    for first, second in arcs:
        sorter.add(second, first)
    try:
        sorter.prepare()
    except CycleError as error:
        return list(error.args[1])
    return []


def refuse_conflict(diagrams: Mapping[str, Sequence[Arc]], source: str) -> None:
    """Each diagram goes by what a message calls it. A loop within one is left for `Line`."""
    diagrams = {name: arcs for name, arcs in diagrams.items() if arcs}
    if len(diagrams) < 2:
        return
    loop = find_loop([arc for arcs in diagrams.values() for arc in arcs])
    if not loop or any(map(find_loop, diagrams.values())):
        return
    origin = {arc: name for name, arcs in reversed(diagrams.items()) for arc in arcs}
    orders = []
    for name, steps in groupby((Arc(*step) for step in pairwise(loop)), origin.__getitem__):
        chain = list(steps)
        tasks = [chain[0].first, *(arc.second for arc in chain)]
        orders.append(f"{name} has task {' before '.join(tasks)}")
    cause = f"precedence loop: {', but '.join(orders)}"
    if any(name.startswith("model ") for name in origin.values()):
        cause += (
            "; all models share one line, so their orders are merged. Give one of these tasks a "
            "separate id for each model"
        )
    raise located(cause, source)
