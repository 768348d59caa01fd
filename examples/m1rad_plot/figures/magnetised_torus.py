"""The magnetised torus with its field lines, and the accretion rates. In 3D also its midplane and its jet."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..output import Output, Snapshot
from ..plot import LABELS, colour_map, draw_turbulence, equatorial_map, field_lines, panels

GALLERY = {"magnetised_torus": [""],
           "magnetised_torus_mad": ["--field mad --spin 0.9 --cells 80,48,32 --polar-coarsening on --scheme sharp "
                                    "--t-end 5775"]}


def magnetisation(snapshot: Snapshot) -> np.ndarray:
    """b^2/rho"""
    u, B = (np.array([snapshot[f"{name}{axis}"] for axis in "xyz"]) for name in "uB")
    b2: np.ndarray = ((B * B).sum(axis=0) + (u * B).sum(axis=0) ** 2) / (1 + (u * u).sum(axis=0))
    return b2 / snapshot["rho"]


def draw_jet(axes: Axes, jet: dict[str, np.ndarray]) -> None:
    """Over the accretion rate at r = 5, which is smoothed over 21 rows."""
    rows = np.arange(len(jet["time"]))
    mdot = np.array([jet["mdot"][max(n - 10, 0):n + 11].mean() for n in rows])
    mdot[mdot <= max(0.02 * mdot.max(), 0)] = np.nan
    axes.plot(jet["time"], jet["magnetic_flux"] * np.sqrt(4 * np.pi / mdot), label=r"$\phi$", linewidth=0.8)
    axes.plot(jet["time"], 100 * jet["power"] / mdot, label="efficiency (%)", linewidth=0.8)
    axes.set(xlabel="$t$", title="Magnetic flux and power")
    axes.legend(frameon=False, fontsize="small")


def draw(runs: list[Output]) -> Figure:
    run = runs[0]
    final = run.snapshot()
    plane, is_3d = final.plane(), final["rho"].ndim == 3
    figure, axes = panels(1 + is_3d, 4, size=(3.5, 3.9 if is_3d else 4.3))
    x, _, z = plane.nodes()
    for panel, (values, label, decades) in zip(axes[0], [(plane["rho"], LABELS["rho"], 7),
                                                         (magnetisation(plane), r"$b^2/\rho$", 6)]):
        colour_map(panel, x, z, values, "", decades)
        panel.set(title=label, xlabel="$R$", ylabel="$z$", xlim=(0, 35), ylim=(-35, 35))
    field_lines(axes[0, 0], x, z, final)

    history = run.table("history")
    axes[0, 2].semilogy(history["time"], history["magnetic_energy"])
    axes[0, 2].set(xlabel="$t$", title="Magnetic energy")
    for name, label in [("mdot", r"$\dot M$"), ("edot", r"$\dot E$"), ("ldot", r"$\dot L$")]:
        axes[0, 3].plot(history["time"], history[name], label=label, linewidth=0.8)
    axes[0, 3].set(xlabel="$t$", title="Into the black hole")
    axes[0, 3].legend(frameon=False)
    if is_3d and run.has_table("jet"):
        equatorial_map(axes[1, 0], final, final["rho"], r"Midplane: $\rho$", 25, 2)
        draw_jet(axes[1, 1], run.table("jet"))
        draw_turbulence(axes[1, 2], axes[1, 3], run.table("turbulence"))
    figure.suptitle(f"$a$ = {run.parameters['spin']}, $t$ = {final.time:.5g}")
    return figure
