"""Sound waves in radiating gas over the linear solution, as departures from the mean."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..output import Output
from . import host_mhd

GALLERY = {"linear_wave": ["--row 1", "--row 6", "--row 33"]}


def draw(runs: list[Output]) -> Figure:
    figure = host_mhd.draw(runs)
    figure.axes[0].legend(["solver", "linear theory"], frameon=False, markerscale=3)
    figure.suptitle("Sound waves in radiating gas")
    return figure
