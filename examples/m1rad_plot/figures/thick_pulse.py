"""The thick pulse at several times, and at the last one its difference from diffusion."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..output import Output
from ..plot import REFERENCE, panels

GALLERY = {"thick_pulse": ["--scheme paper", "--scheme imex"]}


def draw(runs: list[Output]) -> Figure:
    figure, axes = panels(2, len(runs), size=(4.8, 2.6), sharex=True, sharey="row")
    for (above, below), run in zip(axes.T, runs):
        exact, snapshots = run.table("reference"), run.snapshots()
        unit, centre = snapshots[0]["Ehat"].max(), exact["x"][exact["Ehat"].argmax()]
        for snapshot in snapshots:
            above.plot(snapshot["x"], snapshot["Ehat"] / unit, marker=".", label=f"$t$ = {snapshot.time:g}")
        above.plot(exact["x"], exact["Ehat"] / unit, label="diffusion", **REFERENCE)
        below.plot(exact["x"], 100 * (snapshots[-1]["Ehat"] - exact["Ehat"]) / exact["Ehat"].max(), marker=".")
        above.set(title=f"Scheme: {run.parameters['scheme']}", ylabel=r"$\hat E/\hat E_0$")
        below.set(xlabel="$x$", ylabel="final error, % of the peak")
        if float(run.parameters["velocity"]) == 0:
            below.set_xlim(centre - 18, centre + 18)
    axes[0, 0].legend(fontsize="small")
    return figure
