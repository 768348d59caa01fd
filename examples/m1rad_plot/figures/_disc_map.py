"""A slice through a disc: gas on the left and radiation on the right. And a film of that."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from matplotlib.animation import PillowWriter
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from ..output import Averages, Output, Snapshot
from ..plot import field_lines


def disc_map(axes: Axes, snapshot: Snapshot, values: Snapshot | Averages, extent: float) -> None:
    """The `values` are the snapshot's own, which get its field lines, or its averages."""
    x, _, z = snapshot.nodes()
    halves = [(-1, "rho", "density_g_per_cm3", (1e-7, 1), "viridis", r"$\rho$ (g cm$^{-3}$)"),
              (1, "Ehat", "energy_density_erg_per_cm3", (1e-8, 1e-2), "inferno", r"$\hat E$ (erg cm$^{-3}$)")]
    for side, name, unit, limits, colours, label in halves:
        scale = snapshot.units[unit]
        mesh = axes.pcolormesh(side * x, z, scale * values[name], cmap=colours, rasterized=True,
                               norm=LogNorm(scale * limits[0], scale * limits[1], clip=True))
        axes.figure.colorbar(mesh, cax=axes.inset_axes((0.28 + 0.25 * side, 1.02, 0.44, 0.04)), label=label,
                             orientation="horizontal", ticklocation="top")
    if values is snapshot:
        field_lines(axes, -x, z, snapshot, count=30)

    r, theta = snapshot["r"], snapshot["theta"]
    for depth, style in [(np.minimum(values["tau_north"], values["tau_south"]), "solid"), (values["tau_r"], "dashed")]:
        if depth.min() < 1 < depth.max():
            axes.contour(r * np.sin(theta), r * np.cos(theta), depth, [1], colors="cyan", linewidths=1,
                         linestyles=style)
    axes.set(xlim=(-extent, extent), ylim=(-0.62 * extent, 0.62 * extent), aspect="equal", facecolor="black",
             xlabel="$x$", ylabel="$z$")


def save_film(run: Output, path: Path) -> None:
    figure = Figure(figsize=(6.4, 4.9))
    writer = PillowWriter(fps=8)
    with writer.saving(figure, str(path), dpi=80):
        for snapshot in {snapshot.time: snapshot for snapshot in run.snapshots()}.values():
            figure.clear()
            axes = figure.add_axes((0.1, 0.1, 0.87, 0.72))
            plane = snapshot.plane()
            disc_map(axes, plane, plane, 60)
            axes.set_xlabel(f"$t$ = {snapshot.time:.0f}")
            writer.grab_frame()
