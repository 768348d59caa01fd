"""What the figures share: their style, a solution over its reference, and a map of a field."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from .output import Snapshot

REFERENCE: dict[str, Any] = {"color": "black", "linewidth": 0.8, "zorder": 3}
SOLUTION: dict[str, Any] = {"marker": ".", "markersize": 2.5, "linestyle": "none"}

LABELS = {"rho": r"$\rho$", "p": "$p$", "ux": "$u^x$", "Ehat": r"$\hat E$", "Fhat": r"$\hat F$"}


def scattering_per_mass(snapshot: Snapshot) -> float:
    """The examples' 0.34 cm^2/g, in code units."""
    return 0.34 * snapshot.units["density_g_per_cm3"] * snapshot.units["length_cm"]


def panels(rows: int, columns: int, size: tuple[float, float] = (3.6, 2.6), **options: Any) -> tuple[Figure, Any]:
    """A figure and its axes[row, column]; `size` is that of one panel, in inches."""
    figure = Figure(figsize=(size[0] * columns, size[1] * rows + 0.4), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def colour_map(axes: Axes, x: np.ndarray, y: np.ndarray, values: np.ndarray, label: str,
               decades: float | None = None, **options: Any) -> None:
    """Cell values between the corners (x, y). With `decades`, a logarithmic scale of that depth."""
    if decades is not None:
        top = values.max()
        options["norm"] = LogNorm(top * 10.0**-decades, top, clip=True)
        values = np.maximum(values, top * 10.0**-decades)
    mesh = axes.pcolormesh(x, y, values, rasterized=True, **{"cmap": "inferno", **options})
    axes.set_aspect("equal")
    axes.figure.colorbar(mesh, cax=axes.inset_axes((1.03, 0, 0.04, 1)), label=label)


def equatorial_map(axes: Axes, snapshot: Snapshot, values: np.ndarray, label: str, extent: float,
                   decades: float) -> None:
    """Of a 3D snapshot's values, in the cells above the middle of the second axis."""
    middle = values.shape[1] // 2
    x, y, _ = snapshot.nodes()[:, :, middle]
    inside = (np.hypot(x, y)[:-1, 0] < 1.5 * extent).sum()
    colour_map(axes, x[:inside + 1], y[:inside + 1], values[:inside, middle], "", decades)
    reach = extent / np.hypot(x[-1, 0], y[-1, 0])  # a wedge has only its own part
    axes.set(title=label, xlabel="$x$", ylabel="$y$", xlim=(min(reach * x[-1].min(), 0), extent),
             ylim=(min(reach * y[-1].min(), 0), extent))


def draw_turbulence(stress: Axes, quality: Axes, history: dict[str, np.ndarray]) -> None:
    """An example's table of that name."""
    for axes, name, label in [(stress, "alpha", r"$\alpha$"), (stress, "magnetic_share", r"$p_\mathrm{mag}/p$"),
                              (stress, "poloidal_share", "$b_p^2/b^2$"), (quality, "Q_theta", r"$Q_\theta$"),
                              (quality, "Q_phi", r"$Q_\phi$")]:
        axes.plot(history["time"], history[name], label=label, linewidth=0.8)
    for axes, title in [(stress, "The field at $r$ = 10 to 30"), (quality, "Cells per MRI wavelength")]:
        axes.set(xlabel="$t$", title=title, ylim=(0, None))
        axes.legend(frameon=False, fontsize="small")


def field_lines(axes: Axes, x: np.ndarray, y: np.ndarray, snapshot: Snapshot, count: int = 16) -> None:
    """Contours of the magnetic flux, on the corners (x, y) of the first two axes."""
    flux = snapshot.flux_function()
    if flux.max() > flux.min():
        levels = np.linspace(flux.min(), flux.max(), count + 2)[1:-1]
        axes.contour(x, y, flux, levels, colors="white", linewidths=0.5, linestyles="solid")
