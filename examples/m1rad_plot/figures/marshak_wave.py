"""The heat front over the similarity solution."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..output import Output
from ..plot import REFERENCE, panels

GALLERY = {"marshak_wave": ["", "--cells 40", "--cells 160"]}


def draw(runs: list[Output]) -> Figure:
    figure, axes = panels(1, 1, size=(6.0, 3.4))
    panel = axes[0, 0]
    for run in runs:
        profile, cells = run.table(), run.summary["cells"]
        panel.plot(profile["x"], profile["p"] / profile["rho"], "o", markersize=25 / cells**0.5, label=f"{cells} cells")
    exact = runs[0].table("reference")
    panel.plot(exact["x"], exact["T"], label="diffusion", **REFERENCE)
    panel.set(xlabel="$x$ (cm)", ylabel="$T$ (keV)", xlim=(0, 0.3),
              title=f"Marshak wave at {runs[0].summary['time'] / 29.98:.3g} ns")
    panel.legend(frameon=False)
    return figure
