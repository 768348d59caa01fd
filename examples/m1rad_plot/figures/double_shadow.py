"""Two crossing beams and an opaque blob. The lower half is the mirror image of the upper."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..output import Output
from ..plot import panels
from .shadow import draw_light

GALLERY = {"double_shadow": [""]}


def draw(runs: list[Output]) -> Figure:
    figure, axes = panels(1, 1, size=(10, 3.2))
    snapshot = runs[0].snapshot()
    for side in (1, -1):
        draw_light(axes[0, 0], snapshot, side)
    axes[0, 0].set_title(f"$t$ = {snapshot.time:.4g}")
    return figure
