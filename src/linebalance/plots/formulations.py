"""The table of `compare --formulations`."""

import pandas as pd
from matplotlib.figure import Figure

from linebalance.plots import canvas
from linebalance.plots.canvas import COLOURS, INK
from linebalance.plots.heading import study_figure
from linebalance.plots.kinds import NothingToDraw
from linebalance.plots.solving import axis_label


def formulations(table: pd.DataFrame) -> Figure:
    """How far each relaxation is from the best plan, and the time that the solver took."""
    facts, solved = table.attrs, table.dropna(subset="seconds")
    if solved.empty:
        raise NothingToDraw("no formulation was solved")
    figure = study_figure(table, 9.0, 1.6 + 0.38 * len(solved))
    strength, speed = figure.subplots(1, 2, sharey=True)
    rows = range(len(solved))
    strength.plot(solved["lp_bound"], rows, "o", color=COLOURS[0], label="LP bound")
    strength.plot(solved["bound"], rows, ">", color=COLOURS[1], label="final bound")
    strength.plot(solved["objective"], rows, "|", color=INK, ms=15, label="best plan")
    strength.set_yticks(rows, [canvas.label(name, 36) for name in solved["formulation"]])
    strength.set_ylim(len(solved) - 0.5, -0.5)
    strength.set_xlabel(axis_label(facts))
    strength.grid(axis="y")
    bars = speed.barh(rows, solved["seconds"], 0.6, color=COLOURS[0])
    proven = solved["status"].isin(["optimal", "infeasible"])
    said = zip(solved["seconds"], proven, strict=True)
    speed.bar_label(bars, [f"{s:.2f}" + ", not proven" * (not p) for s, p in said], padding=3)
    speed.set_xlim(0, 1.5 * solved["seconds"].max())
    speed.set_xlabel("Seconds")
    figure.legend(*strength.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure
