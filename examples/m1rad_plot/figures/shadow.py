"""The radiation around an opaque blob: its energy density and reduced flux, over the density."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..output import Output, Snapshot
from ..plot import colour_map, panels

GALLERY = {"shadow": ["--closure eddington", "--closure m1"]}


def draw_light(panel: Axes, snapshot: Snapshot, side: int = 1) -> None:
    """With side = -1, the mirror image in y = 0."""
    x, y, energy = snapshot["x"], side * snapshot["y"], snapshot["E"]
    colour_map(panel, x, y, energy / energy[0].max(), "$E$ over its value at the left edge", vmin=0)
    panel.contour(x, y, snapshot["rho"], [1, 100, 500], colors="white", linewidths=0.6)
    some = np.s_[::max(len(x) // 25, 1), 2::max(x.shape[1] // 8, 1)]
    lit = np.where(energy > 1e-3 * energy.max(), energy, np.inf)
    panel.quiver(x[some], y[some], (snapshot["Fx"] / lit)[some], (side * snapshot["Fy"] / lit)[some],
                 color="deepskyblue", scale=45, width=0.002)
    panel.set(xlabel="$x$", ylabel="$y$")


def draw(runs: list[Output]) -> Figure:
    figure, axes = panels(1, len(runs), size=(5.8, 2.7))
    for panel, run in zip(axes[0], runs):
        draw_light(panel, run.snapshot())
        panel.set_title(f"Closure: {run.parameters['closure']}, $t$ = {run.snapshot().time:.4g}")
    return figure
