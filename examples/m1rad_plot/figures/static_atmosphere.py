"""Static atmospheres over their equilibria, and the residuals, with a colour for each luminosity."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..output import Output
from ..plot import REFERENCE, SOLUTION, panels

GALLERY = {"static_atmosphere": [f"--eddington-ratio {ratio}" for ratio in ("1e-10", "0.1", "0.5", "1")]}


def draw(runs: list[Output]) -> Figure:
    figure, axes = panels(2, 2, size=(4.2, 2.6), sharex=True)
    (density, density_error), (flux_error, velocity) = axes
    for run in runs:
        found, exact = run.table(), run.table("reference")
        r, ratio = found["x"] / 1e6, float(run.parameters["eddington-ratio"])
        density.plot(r, found["rho"], **{**SOLUTION, "markersize": 6}, label=rf"{ratio:g} $L_\mathrm{{Edd}}$")
        density.plot(r, exact["rho"], **REFERENCE)
        density_error.plot(r, found["rho"] / exact["rho"] - 1, ".-")
        flux_error.plot(r, found["Fhat"] / exact["Fhat"] - 1, ".-")
        velocity.plot(r, found["ux"], ".-")
    labels = [r"$\rho$ ($10^{-15}$ g cm$^{-3}$)", r"relative error of $\rho$", r"relative error of $\hat F$", "$v/c$"]
    for panel, label in zip(axes.flat, labels):
        panel.set_ylabel(label)
        panel.ticklabel_format(axis="y", scilimits=(-2, 3), useMathText=True)
    for panel in axes[1]:
        panel.set_xlabel("$r$ ($10^6\\,GM/c^2$)")
    density.legend(frameon=False, fontsize="small")
    figure.suptitle(f"Static atmosphere at $t$ = {runs[0].summary['time']:g}")
    return figure
