"""The explosion's density, pressure and Lorentz factor, with field lines."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ..output import Output
from ..plot import LABELS, colour_map, field_lines, panels

GALLERY = {"magnetised_blast": ["--field 0.1", "--field 1"]}


def draw(runs: list[Output]) -> Figure:
    figure, axes = panels(len(runs), 3, size=(4.2, 3.4))
    for row, run in zip(axes, runs):
        final = run.snapshot()
        x, y, _ = final.nodes()
        colour_map(row[0], x, y, final["rho"], LABELS["rho"], 2)
        colour_map(row[1], x, y, final["p"], LABELS["p"], 4)
        colour_map(row[2], x, y, np.sqrt(1 + final["ux"] ** 2 + final["uy"] ** 2), "$W$")
        field_lines(row[0], x, y, final)
        row[0].set(title=f"$B^x$ = {run.parameters['field']}, $t$ = {final.time:.4g}", xlabel="$x$", ylabel="$y$")
    return figure
