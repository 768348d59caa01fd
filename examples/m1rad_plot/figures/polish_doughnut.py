"""The density of tori, with its contours at the end (solid) over those of the equilibrium (dashed)."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ..output import Output
from ..plot import colour_map, panels

GALLERY = {"polish_doughnut": [f"--model {model}" for model in ("1", "2", "3", "kerr")]}


def draw(runs: list[Output]) -> Figure:
    columns = min(len(runs), 2)
    figure, axes = panels(-(-len(runs) // columns), columns, size=(3.8, 2.9))
    for panel, run in zip(axes.flat, runs):
        first, last = run.snapshots()[0], run.snapshot()
        x, _, z = last.nodes()
        colour_map(panel, x, z, last["rho"], r"$\rho$", decades=4, cmap="Blues")
        centres = last["r"] * np.sin(last["theta"]), last["r"] * np.cos(last["theta"])
        levels = last["rho"].max() * np.array([0.03, 0.1, 0.4, 0.8])
        panel.contour(*centres, last["rho"], levels, colors="darkorange", linewidths=1.6)
        panel.contour(*centres, first["rho"], levels, colors="black", linewidths=0.8, linestyles="dashed")
        panel.set(title=f"Model {run.parameters['model']}, $t$ = {last.time:.4g}", xlabel="$x$", ylabel="$z$")
    return figure
