"""Two crossing beams and an opaque blob. The lower half is the mirror image of the upper."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..output import Output
from ..plot import panels
from .shadow import draw_light

GALLERY = {"double_shadow": ["", "--closure ordinates"]}


def draw(runs: list[Output]) -> Figure:
    figure, axes = panels(len(runs), 1, size=(10, 3.2))
    for panel, run in zip(axes[:, 0], runs):
        snapshot = run.snapshot()
        for side in (1, -1):
            draw_light(panel, snapshot, side)
        panel.set_title(f"Closure: {run.parameters.get('closure', 'm1')}, $t$ = {snapshot.time:.4g}")
    return figure
