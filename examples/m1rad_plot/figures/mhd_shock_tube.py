"""MHD shock tubes, one to a row, with the exact shock or plateaus in black."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..output import Output
from ..plot import LABELS, REFERENCE, SOLUTION, panels

CASES = ["fast", "slow", "switch_off", "switch_on", "tube1", "tube2", "collision"]
GALLERY = {"mhd_shock_tube": [f"--case {case}" for case in CASES]}


def draw(runs: list[Output]) -> Figure:
    figure, axes = panels(len(runs), 4, size=(3.0, 1.7 if len(runs) > 1 else 2.8), sharex="col")
    for row, run in zip(axes, runs):
        profile = run.table()
        for panel, name in zip(row, ("rho", "p", "ux", "By")):
            panel.plot(profile["x"], profile[name], **SOLUTION)
            panel.set(ylabel={**LABELS, "By": "$B^y$"}[name])
        if run.has_table("plateaus"):
            exact = run.table("plateaus")
            row[0].hlines(exact["rho"], exact["from"], exact["to"], **REFERENCE)
            row[0].set_title(run.parameters["case"], loc="left", fontsize="medium")
    for panel in axes[-1]:
        panel.set(xlabel="$x$")
    return figure
