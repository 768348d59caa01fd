"""The temperatures of gas and radiation over the solution of the differential equation."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..output import Output
from ..plot import REFERENCE, panels

GALLERY = {"relaxation": ["", "--gas-kelvin 1e5"]}


def draw(runs: list[Output]) -> Figure:
    figure, axes = panels(1, len(runs), size=(4.6, 3.4))
    for panel, run in zip(axes[0], runs):
        history = run.table("history")
        panel.loglog(history["t"], history["T"], label="gas", linewidth=3, color="tab:orange")
        panel.loglog(history["t"], history["T_rad"], label="radiation", linewidth=3, color="tab:cyan")
        panel.loglog(history["t"], history["T_exact"], label="differential equation", **REFERENCE)
        panel.loglog(history["t"], history["T_rad_exact"], **REFERENCE)
        title = rf"{run.parameters['source']}, $\rho$ = {float(run.parameters['density']):g} g/cm$^3$"
        panel.set(xlabel="$t$ (s)", ylabel="$T$ (K)", title=title)
    axes[0, 0].legend(frameon=False)
    figure.suptitle("Free-free and Compton exchange")
    return figure
