"""The radiation energy around the ring, with the exact values as dots on the same scale."""

from __future__ import annotations

from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from ..output import Output
from ..plot import colour_map, panels

GALLERY = {"glowing_ring": ["--viscosity off", "", "--closure ordinates"]}


def draw(runs: list[Output]) -> Figure:
    figure, axes = panels(1, len(runs), size=(4.2, 3.5))
    scale = LogNorm(0.01, 1, clip=True)
    for panel, run in zip(axes[0], runs):
        final, points = run.snapshot(), run.table("points")
        x, _, z = final.nodes()
        colour_map(panel, x, z, final["E"], "$E/aT^4$", norm=scale)
        panel.scatter(points["R"], points["z"], 70, points["exact"], norm=scale, cmap="inferno", edgecolors="white")
        closure = f"viscosity {run.parameters['viscosity']}" if "viscosity" in run.parameters else "ordinates"
        panel.set(xlabel="$R$", ylabel="$z$", title=rf"$\Omega$ = {run.parameters['omega']}, {closure}")
    return figure
