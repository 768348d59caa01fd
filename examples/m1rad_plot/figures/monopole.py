"""The monopole's twisted field, and the angular velocity of its lines on the horizon."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ..output import Output
from ..plot import REFERENCE, SOLUTION, colour_map, field_lines, panels

GALLERY = {"monopole": [""]}


def draw(runs: list[Output]) -> Figure:
    figure, axes = panels(1, 3, size=(3.8, 4.0))
    final = runs[0].snapshot()
    x, _, z = final.nodes()
    speed = np.sqrt(final["ux"] ** 2 + final["uy"] ** 2 + final["uz"] ** 2)
    for panel, values, label in [(axes[0, 0], -final["Bz"] * final["r"], r"$-r B^{\hat\phi}$"),
                                 (axes[0, 1], speed, "$|u|$")]:
        colour_map(panel, x, z, values, "")
        field_lines(panel, x, z, final)
        panel.set(title=label, xlabel="$R$", ylabel="$z$", xlim=(0, 30), ylim=(-30, 30))
    horizon = runs[0].table("horizon")
    axes[0, 2].plot(horizon["theta"], horizon["rate"], **SOLUTION)
    axes[0, 2].axhline(0.5, **REFERENCE)
    axes[0, 2].set(xlabel=r"$\theta$", title=r"$\Omega_F/\Omega_H$ at the horizon", ylim=(0.4, 0.6))
    figure.suptitle(f"$a$ = {runs[0].parameters['spin']}, $t$ = {final.time:.4g}")
    return figure
