"""The energy density of beams near a black hole, with the geodesics of their centres and edges."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ..output import Output, read_table
from ..plot import colour_map, panels
from ..programs import reference

GALLERY = {"light_beam": [f"--model {model}" for model in "123"]}


def draw(runs: list[Output]) -> Figure:
    figure, axes = panels(1, len(runs), size=(3.9, 3.1))
    for panel, run in zip(axes[0], runs):
        model, snapshot = run.parameters["model"], run.snapshot()
        x, y, _ = snapshot.nodes()
        colour_map(panel, x, y, snapshot["E"] / snapshot["E"].max(), r"$E/E_\mathrm{max}$", vmin=0)
        rays = read_table(reference(f"geodesics_beam{model}.csv"))
        for name, style in (("r_inner", "-"), ("r_centre", ":"), ("r_outer", "-")):
            r = np.where(rays[name] <= x.max(), rays[name], np.nan)
            panel.plot(r * np.cos(rays["phi"]), r * np.sin(rays["phi"]), style, color="limegreen", linewidth=1)
        panel.set(title=f"Model {model}, $t$ = {snapshot.time:.4g}", xlabel="$x$", ylabel="$y$")
    return figure
