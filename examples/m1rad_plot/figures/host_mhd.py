"""The waves of the host code over the linear solution, as departures from the mean."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..output import Output, read_table
from ..plot import LABELS, REFERENCE, SOLUTION, panels

GALLERY = {"host_mhd": ["--row 12", "--row 15", "--row 53"]}


def title(run: Output) -> str:
    """The mode as its table describes it, if that can still be read, and the time."""
    row = int(run.parameters["row"])
    try:
        mode = {name: column[row] for name, column in read_table(run.parameters["modes"]).items()}
        name = (rf"{mode['mode']} wave, $p_\mathrm{{rad}}/p_\mathrm{{gas}}$ = {mode['prad_over_pgas']:g}, "
                rf"$\kappa$ = {mode['kappa']:g} (row {row})")
    except (OSError, LookupError, ValueError):
        name = f"row {row}"
    return f"{name}, $t$ = {run.summary['time']:.3g}"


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
        row[0].set_title(title(run), loc="left", fontsize="medium")
    for panel in axes[-1]:
        panel.set(xlabel="$x$")
    axes[0, 0].legend(frameon=False, markerscale=3, fontsize="small", loc="upper center")
    figure.suptitle("Radiation-MHD waves in a host code")
    return figure
