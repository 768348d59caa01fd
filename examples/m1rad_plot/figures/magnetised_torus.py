"""The magnetised torus with its field lines, and the accretion rates onto the black hole."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ..output import Output
from ..plot import LABELS, colour_map, field_lines, panels

GALLERY = {"magnetised_torus": [""]}


def draw(runs: list[Output]) -> Figure:
    run = runs[0]
    final = run.snapshot()
    figure, axes = panels(1, 4, size=(3.5, 4.3))
    x, _, z = final.nodes()
    u, B = (np.array([final[f"{name}{axis}"] for axis in "xyz"]) for name in "uB")
    b2 = ((B * B).sum(axis=0) + (u * B).sum(axis=0) ** 2) / (1 + (u * u).sum(axis=0))
    maps = [(final["rho"], LABELS["rho"], 7), (b2 / final["rho"], r"$b^2/\rho$", 6)]
    first_plane = np.s_[:, :, 0] if x.ndim == 3 else np.s_[:]
    x, z = x[first_plane], z[first_plane]
    for panel, (values, label, decades) in zip(axes[0], maps):
        colour_map(panel, x, z, values[first_plane], "", decades)
        panel.set(title=label, xlabel="$R$", ylabel="$z$", xlim=(0, 35), ylim=(-35, 35))
    field_lines(axes[0, 0], x, z, final)

    history = run.table("history")
    axes[0, 2].semilogy(history["time"], history["magnetic_energy"])
    axes[0, 2].set(xlabel="$t$", title="Magnetic energy")
    for name, label in [("mdot", r"$\dot M$"), ("edot", r"$\dot E$"), ("ldot", r"$\dot L$")]:
        axes[0, 3].plot(history["time"], history[name], label=label, linewidth=0.8)
    axes[0, 3].set(xlabel="$t$", title="Into the hole")
    axes[0, 3].legend(frameon=False)
    figure.suptitle(f"$a$ = {run.parameters['spin']}, $t$ = {final.time:.5g}")
    return figure
