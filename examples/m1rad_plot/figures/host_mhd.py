"""The waves of the host code over the linear solution, as departures from the mean."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..output import Output
from ..plot import LABELS, REFERENCE, SOLUTION, panels

GALLERY = {"host_mhd": ["--row 12", "--row 15", "--row 53"]}


def draw(runs: list[Output]) -> Figure:
    names = ("rho", "ux", "Ehat", "Fhat")
    figure, axes = panels(len(runs), len(names), size=(3.2, 2.2), sharex=True)
    for row, run in zip(axes, runs):
        profile, exact = run.table(), run.table("reference")
        amplitude = float(run.parameters["amplitude"])
        for panel, name in zip(row, names):
            rest = exact[name].mean()
            panel.plot(profile["x"], (profile[name] - rest) / amplitude, label="host code", **SOLUTION)
            panel.plot(exact["x"], (exact[name] - rest) / amplitude, label="linear theory", **REFERENCE)
            panel.set(ylabel=rf"$\delta${LABELS[name]} / amplitude")
        row[0].set_title(f"row {run.parameters['row']}, $t$ = {run.summary['time']:.3g}", loc="left")
    for panel in axes[-1]:
        panel.set(xlabel="$x$")
    axes[0, 0].legend(frameon=False, markerscale=3)
    figure.suptitle("Radiation-MHD waves in a host code")
    return figure
