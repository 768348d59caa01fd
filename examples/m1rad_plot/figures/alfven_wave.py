"""The Alfven wave against its phase, and its error against the number of cells."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ..output import Output
from ..plot import REFERENCE, SOLUTION, panels

GALLERY = {"alfven_wave": [f"--cells {cells}" for cells in ("128", "64", "32", "64,64,64", "32,32,32", "16,16,16")]}


def draw(runs: list[Output]) -> Figure:
    figure, axes = panels(1, 2, size=(4.6, 3.3))
    final = runs[0].snapshot()
    axes_with_cells = "xyz"[:final["rho"].ndim]
    along = np.sum([final[name] for name in axes_with_cells], axis=0) / np.sqrt(len(axes_with_cells)) % 1
    for name in ("By", "Bz"):
        axes[0, 0].plot(along.ravel(), final[name].ravel(), label=f"$B^{name[1]}$", **SOLUTION)
    axes[0, 0].set(xlabel="distance along the wave", title=f"$t$ = {final.time:.4g}")
    axes[0, 0].legend(frameon=False, markerscale=3)

    shapes = [run.snapshot()["rho"].shape for run in runs]
    for dimensions in sorted({len(shape) for shape in shapes}):
        cells, errors = np.array([(shape[0], run.errors["B"]) for shape, run in zip(shapes, runs)
                                  if len(shape) == dimensions]).T
        axes[0, 1].loglog(cells, errors, "o", label=f"{dimensions}D")
        axes[0, 1].loglog(cells, errors[0] * (cells[0] / cells) ** 2, **REFERENCE)
    axes[0, 1].set(xlabel="cells along $x$", ylabel="mean error of $B$", title="The lines are of second order")
    sizes = sorted({shape[0] for shape in shapes})
    axes[0, 1].set_xticks(sizes, [str(size) for size in sizes])
    axes[0, 1].set_xticks([], minor=True)
    axes[0, 1].legend(frameon=False)
    return figure
