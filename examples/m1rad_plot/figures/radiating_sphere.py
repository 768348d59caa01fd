"""The radiation in and around an emitting sphere, over the exact solution."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..output import Output
from ..plot import REFERENCE, SOLUTION, panels

GALLERY = {"radiating_sphere": ["--kappa 0.5", "", "--kappa 1000"]}


def draw(runs: list[Output]) -> Figure:
    figure, axes = panels(1, 2, size=(4.6, 3.2))
    energy, beaming = axes[0]
    for run in runs:
        for table, style in ((run.table(), {"label": rf"$\kappa R$ = {run.parameters['kappa']}", **SOLUTION}),
                             (run.table("reference"), REFERENCE)):
            energy.semilogy(table["x"], table["Ehat"], **style)
            beaming.plot(table["x"], table["Fhat"] / table["Ehat"], **style)
    energy.set(xlabel="$r/R$", ylabel="$E/aT^4$")
    beaming.set(xlabel="$r/R$", ylabel="$F/E$")
    energy.legend(frameon=False, markerscale=3)
    figure.suptitle(f"A glowing sphere; closure: {runs[0].parameters.get('closure', 'm1')}. The lines are exact")
    return figure
