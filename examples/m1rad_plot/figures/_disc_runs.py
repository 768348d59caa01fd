"""Several runs of the disc side by side: their last states, histories, turbulence and beaming."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..output import Output
from ._disc_map import disc_map
from ._observer import beaming

SPAN = 3000  # of time that the histories show; the beaming is the mean over its last third


def label_of(run: Output) -> str:
    shape = " x ".join(str(n) for n in run.summary["shape"] if n > 1)
    dynamo = "dynamo" if run.parameters.get("dynamo") == "on" else "no dynamo"
    return f"{shape}, {dynamo}, {run.snapshot().closure}"


def draw_beaming(axes: Axes, run: Output, eddington: float, colour: str) -> None:
    late = [each for each in run.snapshots()[:-1] if each.time >= run.summary["time"] - SPAN / 3] or [run.snapshot()]
    edges, luminosities = zip(*map(beaming, late))
    axes.stairs(np.mean(luminosities, axis=0) / eddington, edges[0], color=colour)
    seen = np.mean([[(each.inclination, each.luminosity) for each in then.observations()] for then in late], axis=0)
    if seen.size:
        axes.plot(seen[:, 0], seen[:, 1] / eddington, "o", color=colour, fillstyle="none")
    axes.set(xlabel="Degrees from the axis", title=r"$L / L_\mathrm{Edd}$ by direction; circles are rays")


def draw(runs: list[Output], eddington: float) -> Figure:
    figure = Figure(figsize=(13, 10), layout="constrained")
    maps, curves = figure.subfigures(2, 1, height_ratios=(4.5, 5.5))
    named = curves.subplot_mosaic("mlb;apb")
    panels, angles = [named[key] for key in "mlap"], named["b"]
    shown = [("history", "mdot", r"$\dot M / \dot M_\mathrm{Edd}$"),
             ("history", "luminosity", r"$L / L_\mathrm{Edd}$ at $r$ = 500"), ("turbulence", "alpha", r"$\alpha$"),
             ("turbulence", "poloidal_share", "$b_p^2/b^2$")]
    for n, (run, view) in enumerate(zip(runs, maps.subplots(1, len(runs)))):
        plane = run.snapshot().plane()
        disc_map(view, plane, plane, 60)
        view.set_xlabel(f"{label_of(run)}; $t$ = {plane.time:.0f}")
        for axes, (name, column, title) in zip(panels, shown):
            table = run.table(name)
            recent = table["time"] >= plane.time - SPAN
            axes.plot(table["time"][recent], table[column][recent], f"C{n}", linewidth=0.9, label=label_of(run))
            axes.set(title=title, xlabel="$t$")
        draw_beaming(angles, run, eddington, f"C{n}")
    for axes in (*panels, angles):
        axes.set_ylim(0, None)
    panels[1].legend(frameon=False, fontsize="small")
    return figure
