"""Each mean over the plane of T and rho, and along T at a few densities."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..output import Output
from ..plot import colour_map, panels

GALLERY: dict[str, list[str]] = {}

MEANS = {"rosseland": r"\kappa_\mathrm{R}", "planck": r"\kappa_\mathrm{P}"}
LOG_T = r"$\log\,T$ [K]"


def log_grids(run: Output) -> dict[str, np.ndarray]:
    """The map's columns as arrays [density, temperature]: logarithms, but for `outside_table`."""
    table = run.table("opacity_map")
    shape = (len(set(table["rho"])), -1)
    return {name: (column > 0 if name == "outside_table" else np.log10(column)).reshape(shape)
            for name, column in table.items()}


def draw_plane(axes: Axes, grids: dict[str, np.ndarray], mean: str, label: str) -> None:
    colour_map(axes, grids["T"], grids["rho"], np.ma.array(grids[mean], mask=grids["outside_table"]), label)
    axes.set(aspect="auto", facecolor="0.85", xlabel=LOG_T, ylabel=r"$\log\,\rho$ [g/cm$^3$]")


def draw_curves(axes: Axes, grids: dict[str, np.ndarray], mean: str, label: str) -> None:
    """Lines are dotted where the law fills in for the table."""
    for row in np.linspace(0, len(grids["rho"]) - 1, 7).astype(int)[1:-1]:
        log_T, values = grids["T"][row], grids[mean][row]
        line, = axes.plot(log_T, np.ma.array(values, mask=grids["outside_table"][row]),
                          label=f"{grids['rho'][row, 0]:.1f}")
        axes.plot(log_T, values, ":", color=line.get_color(), linewidth=0.8)
    axes.set(xlabel=LOG_T, ylabel=label)
    axes.legend(title=r"$\log\,\rho$", frameon=False, fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))


def draw(runs: list[Output]) -> Figure:
    run = runs[0]
    grids = log_grids(run)
    means = [mean for mean in MEANS if mean in grids]
    figure, axes = panels(len(means), 2, size=(5.2, 3.6))
    for (plane, curves), mean in zip(axes, means):
        label = rf"$\log\,{MEANS[mean]}$ [cm$^2$/g]"
        draw_plane(plane, grids, mean, label)
        plane.plot(np.log10(run.summary["T"]), np.log10(run.summary["rho"]), "c+", markersize=9)
        plane.set_title(f"${MEANS[mean]}$ = {run.summary[mean]:.4g} cm$^2$/g at the cross", fontsize="medium")
        draw_curves(curves, grids, mean, label)
    name = Path(run.parameters["FILE"]).name.replace("$", r"\$")
    number = "" if run.parameters["table"] == "0" else f", table {run.parameters['table']}"
    figure.suptitle(f"{name}{number} (grey or dotted: outside the table)")
    return figure
