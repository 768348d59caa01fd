"""The disc, its flux beside Novikov and Thorne's, and its history."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ..output import Averages, Output, Snapshot
from ..plot import REFERENCE, colour_map, field_lines, scattering_per_mass

GALLERY = {"thin_disc": ["--cells 96,48"]}

EXTENT = 50


def surface_flux(values: Snapshot | Averages) -> np.ndarray:
    """At each radius, the comoving flux along theta in the last cell above the photosphere: the mean of both faces'."""
    flux, rows = values["Fhaty"], np.arange(len(values["Fhaty"]))
    north = np.maximum((values["tau_north"] < 1).sum(axis=1) - 1, 0)
    south = -np.maximum((values["tau_south"] < 1).sum(axis=1), 1)
    return np.asarray(flux[rows, south] - flux[rows, north]) / 2


def draw(runs: list[Output]) -> Figure:
    run = runs[0]
    final, steady, history = run.snapshot(), run.table("reference"), run.table("history")
    values = final.mean or final
    figure = Figure(figsize=(11, 7), layout="constrained")
    axes = figure.subplot_mosaic("dd;fh")
    r, theta, (x, _, z) = final["r"], final["theta"], final.nodes()
    colour_map(axes["d"], x, z, final["rho"] * final.units["density_g_per_cm3"], r"$\rho$ (g cm$^{-3}$)", 7,
               cmap="viridis")
    field_lines(axes["d"], x, z, final, count=24)
    depth = np.minimum(final["tau_north"], final["tau_south"])
    axes["d"].contour(r * np.sin(theta), r * np.cos(theta), depth, [1], colors="cyan", linewidths=1)
    axes["d"].set(xlim=(0, EXTENT), ylim=(-EXTENT / 6, EXTENT / 6), xlabel="$R$", ylabel="$z$",
                  title=f"$t$ = {final.time:.0f}, with field lines and the photosphere (cyan)")

    kappa = scattering_per_mass(final)
    axes["f"].plot(r[:, 0], kappa * r[:, 0] ** 2 * surface_flux(values), label="at the photosphere")
    axes["f"].plot(steady["r"], kappa * steady["r"] ** 2 * steady["flux"], label="Novikov and Thorne", **REFERENCE)
    axes["f"].set(xscale="log", xlim=(2, EXTENT), ylim=(0, 3 * (kappa * steady["r"] ** 2 * steady["flux"]).max()),
                  xlabel="$r$", title=r"$4 \pi r^2 \hat F / L_\mathrm{Edd}$"
                  + (", from $t$ = {:.0f} to {:.0f}".format(*final.mean.span) if final.mean else ""))

    axes["h"].plot(history["time"], history["mdot"], label=r"$\eta \dot M c^2$ at the horizon", linewidth=0.8)
    axes["h"].plot(history["time"], history["luminosity"], label="$L$ inside $r$ = 30", linewidth=0.8)
    for level, colour in [(float(run.parameters["mdot"]), "C0"), (run.summary["steady_luminosity"], "C1")]:
        axes["h"].axhline(level, color=colour, linestyle="dashed", linewidth=0.8)
    axes["h"].set_yscale("symlog", linthresh=0.01)
    axes["h"].set(xlabel="$t$", ylim=(0, None), title=r"Over $L_\mathrm{Edd}$; the steady disc's are dashed")
    for name in "fh":
        axes[name].legend(frameon=False)
    return figure
