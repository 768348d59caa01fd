"""Radiative shock tubes over the stationary solutions: a row for each tube, a colour for each run."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..output import Output
from ..plot import LABELS, REFERENCE, SOLUTION, panels

GALLERY = {
    "radiative_shock_tube": [f"--case {case} --closure {closure}" for case in ("1", "2", "3a", "3b", "4a", "4b", "5")
                             for closure in ("eddington", "m1")],
}


def draw(runs: list[Output]) -> Figure:
    cases = list(dict.fromkeys(run.parameters["case"] for run in runs))
    figure, axes = panels(len(cases), len(LABELS), size=(2.7, 1.9 if len(cases) > 1 else 2.6))
    for run in runs:
        row, profile = axes[cases.index(run.parameters["case"])], run.table()
        closure = {"m1": "M1", "eddington": "Eddington"}[run.parameters["closure"]]
        for panel, name in zip(row, LABELS):
            panel.plot(profile["x"], profile[name], label=f"{closure}, {run.parameters['scheme']}", **SOLUTION)
            if run.has_table("reference"):
                exact = run.table("reference")
                panel.plot(exact["x"], exact[name], label="exact" if run is runs[0] else None, **REFERENCE)
            panel.set_xlim(profile["x"][0], profile["x"][-1])
            panel.ticklabel_format(axis="y", scilimits=(-2, 3), useMathText=True)
        is_papers = run.has_table("reference") or run.parameters["case"] == "5"
        tube = f"Tube {run.parameters['case']}, " if is_papers else ""
        row[0].set_ylabel(f"{tube}$t$ = {run.summary['time']:.4g}")
    for top, bottom, label in zip(axes[0], axes[-1], LABELS.values()):
        top.set_title(label)
        bottom.set_xlabel("$x$")
    axes[0, -1].legend(frameon=False, markerscale=3, loc="upper left", bbox_to_anchor=(1, 1))
    return figure
