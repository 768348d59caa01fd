"""Each cell's error against its optical depth and energy ratio, or without answers its new state."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ..output import Output
from ..plot import REFERENCE, SOLUTION, panels

GALLERY = {"cell_exchange": [""]}


def draw_errors(run: Output) -> Figure:
    figure, axes = panels(1, 2, size=(4.6, 3.4), sharey=True)
    cells = run.table("errors")
    for panel, name, label in zip(axes[0], ("depth", "energy_ratio"), (r"$\chi\,\Delta t$", "$E/p$")):
        panel.loglog(cells[name], np.maximum(cells["error"], 1e-16), **SOLUTION)
        panel.axhline(run.summary["tolerances"]["cell"], label="tolerance", **REFERENCE)
        panel.set(xlabel=label)
    axes[0, 0].set(ylabel="cell error")
    axes[0, 0].legend(frameon=False, loc="upper left", bbox_to_anchor=(0, 0.95))
    return figure


def draw_states(run: Output) -> Figure:
    figure, axes = panels(1, 3)
    cells = run.table("cells")
    for panel, name in zip(axes[0], ("T1", "E1", "status")):
        panel.plot(cells[name], "o", markersize=3)
        panel.set(xlabel="row", ylabel=name, yscale="log" if name != "status" and all(cells[name] > 0) else "linear")
    return figure


def draw(runs: list[Output]) -> Figure:
    figure = draw_errors(runs[0]) if runs[0].has_table("errors") else draw_states(runs[0])
    figure.suptitle(f"One implicit step in each of {runs[0].summary['cells']} cells")
    return figure
