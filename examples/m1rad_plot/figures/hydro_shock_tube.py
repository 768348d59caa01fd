"""The hydrodynamic shock tube over the exact solution."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..output import Output
from ..plot import LABELS, REFERENCE, SOLUTION, panels

GALLERY = {"hydro_shock_tube": ["--theta 1", "--theta 2", "--recon mp5"]}


def label(run: Output) -> str:
    return "MP5" if run.parameters["recon"] == "mp5" else rf"minmod, $\theta$ = {run.parameters['theta']}"


def draw(runs: list[Output]) -> Figure:
    figure, axes = panels(1, 3, size=(4.0, 3.2))
    exact = runs[0].table("reference")
    for panel, name in zip(axes[0], ("rho", "p", "ux")):
        for run in runs:
            profile = run.table()
            panel.plot(profile["x"], profile[name], label=label(run), **SOLUTION)
        panel.plot(exact["x"], exact[name], label="exact", **REFERENCE)
        panel.set(xlabel="$x$", ylabel=LABELS[name])
    axes[0, 1].legend(frameon=False, markerscale=3)
    figure.suptitle(f"Relativistic shock tube at $t$ = {runs[0].summary['time']:.4g}")
    return figure
