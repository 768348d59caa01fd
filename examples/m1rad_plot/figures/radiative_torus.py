"""The torus: density, radiation energy and flux with the photosphere, and its history."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ..output import Output, Snapshot
from ..plot import colour_map, panels, scattering_per_mass

GALLERY = {"radiative_torus": [""]}

EXTENT = 160


def polar_depth(snapshot: Snapshot) -> np.ndarray:
    """The scattering depth to the nearer pole, along a circle of constant r."""
    steps = scattering_per_mass(snapshot) * snapshot["rho"] * snapshot["r"] * np.gradient(snapshot["theta"], axis=1)
    depth: np.ndarray = np.minimum(steps.cumsum(axis=1), steps[:, ::-1].cumsum(axis=1)[:, ::-1]) - steps / 2
    return depth


def draw(runs: list[Output]) -> Figure:
    run = runs[0]
    snapshot = run.snapshot()
    figure, axes = panels(1, 4, size=(3.5, 4.3))
    units, r, theta = snapshot.units, snapshot["r"], snapshot["theta"]
    x, _, z = snapshot.nodes()
    flux = np.hypot(snapshot["Fhatx"], snapshot["Fhaty"])
    maps = [(snapshot["rho"] * units["density_g_per_cm3"], r"$\rho$ (g cm$^{-3}$)", 12),
            (snapshot["Ehat"] * units["energy_density_erg_per_cm3"], r"$\hat E$ (erg cm$^{-3}$)", 9),
            (flux * units["flux_erg_per_cm2_s"], r"poloidal $|\hat F|$ (erg cm$^{-2}$ s$^{-1}$)", 4)]
    for panel, (values, label, decades) in zip(axes[0], maps):
        colour_map(panel, x, z, values, "", decades)
        panel.contour(r * np.sin(theta), r * np.cos(theta), polar_depth(snapshot), [1], colors="cyan", linewidths=0.8)
        panel.set(title=label, xlabel="$R$", ylabel="$z$", xlim=(0, EXTENT), ylim=(-EXTENT, EXTENT))

    # The direction of the flux, at the cells nearest to a square lattice.
    lattice_x, lattice_z = np.meshgrid(np.linspace(8, EXTENT - 8, 9), np.linspace(8 - EXTENT, EXTENT - 8, 18))
    at = (np.abs(r[:, 0] - np.hypot(lattice_x, lattice_z)[..., None]).argmin(axis=-1),
          np.abs(theta[0] - np.arctan2(lattice_x, lattice_z)[..., None]).argmin(axis=-1))
    direction = theta[at] + np.arctan2(snapshot["Fhaty"][at], snapshot["Fhatx"][at])
    axes[0, 2].quiver(lattice_x, lattice_z, np.sin(direction), np.cos(direction), color="white", scale=16, width=0.005)

    if run.has_table("history"):
        history = run.table("history")
        axes[0, 3].plot(history["time"], history["mdot"], label=r"$\dot M c^2/L_\mathrm{Edd}$ at the horizon")
        axes[0, 3].plot(history["time"], history["luminosity"], label=r"$L/L_\mathrm{Edd}$ at $r$ = 500")
        axes[0, 3].set_yscale("symlog", linthresh=1e-3)
        axes[0, 3].legend(fontsize="small")
    axes[0, 3].set(xlabel="$t$", title="History")
    figure.suptitle(f"$a$ = {run.parameters['spin']}, $t$ = {snapshot.time:.5g}; the photosphere is in cyan")
    return figure
