"""The thin pulse in the plane z = 0 and along the x axis, with the light front and r^-2."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ..output import Output
from ..plot import REFERENCE, colour_map, panels

GALLERY = {"thin_pulse": [""]}


def draw(runs: list[Output]) -> Figure:
    snapshots = runs[0].snapshots()
    figure, axes = panels(2, len(snapshots), size=(3.9, 3.0))
    angle = np.linspace(0, 2 * np.pi, 200)
    for (above, below), snapshot in zip(axes.T, snapshots):
        _, j, k = (n // 2 for n in snapshot["E"].shape)
        x, y, energy = (snapshot[name][:, :, k] for name in ("x", "y", "E"))
        colour_map(above, x, y, energy / snapshots[0]["E"].max(), "$E/E_0$")
        above.plot(snapshot.time * np.cos(angle), snapshot.time * np.sin(angle), color="cyan", linewidth=0.7)
        above.set(title=f"$t$ = {snapshot.time:.4g}", xlabel="$x$", ylabel="$y$")
        below.semilogy(x[:, j], energy[:, j] / snapshots[0]["E"].max(), marker=".")
        last = snapshots[-1]["E"][:, j, k] / snapshots[0]["E"].max()
        r = np.where(x[:, j] == 0, np.nan, x[:, j])
        below.plot(r, last.max() * (x[last.argmax(), j] / r) ** 2, linestyle=":", label="$x^{-2}$", **REFERENCE)
        below.set(xlabel="$x$", ylabel="$E/E_0$", ylim=(1e-5, 2))
    axes[1, 0].legend()
    return figure
