"""What the observers of a run see: their images, spectra and light curves, and the grid's own luminosity by angle."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from ..observation import Observation
from ..output import Output, Snapshot

MOST_IMAGES = 3


def beaming(snapshot: Snapshot, step: float = 10) -> tuple[np.ndarray, np.ndarray]:
    """The edges of bins in degrees from the axis, and 4 pi dL/dOmega of the grid's own radiation, for both hemispheres.

    What crosses a sphere is sorted by the direction in which it goes, that of F or of each ordinate. Where it crosses
    would tell that only for a point source. The sphere has half the grid's radius, or is a cylinder's widest.
    """
    at: tuple[Any, Any]
    if snapshot.chart == "spherical":
        snapshot = snapshot.phi_average()
        r = snapshot["r"][:, 0]
        at = np.abs(r - r[-1] / 2).argmin(), slice(None)
        radius, theta = r[at[0]], snapshot["theta"][at]
        outward, axis = np.outer([1, 0, 0], np.ones_like(theta)), np.array([np.cos(theta), -np.sin(theta), 0 * theta])
    else:
        R, z = snapshot["R"], snapshot["z"]
        theta, radius = np.radians(np.arange(0.5, 90)), 0.95 * min(R.max(), z.max())
        outward, axis = np.array([np.sin(theta), 0 * theta, np.cos(theta)]), np.outer([0, 0, 1], np.ones_like(theta))
        at = np.abs(R[:, :1] - radius * outward[0]).argmin(axis=0), np.abs(z[:1].T - radius * outward[2]).argmin(axis=0)
    if snapshot.closure.endswith("ordinates"):
        n, solid_angle = snapshot.directions()
        flux = (n * solid_angle)[..., None] * snapshot.intensities()[:, at[0], at[1]]
    else:
        flux = np.array([[snapshot[name][at]] for name in ("Fx", "Fy", "Fz")])
    area = np.sin(theta) * np.gradient(theta)
    power = 4 * np.pi * radius**2 * area / area.sum() * np.maximum(np.einsum("cnj,cj->nj", flux, outward), 0)
    along = np.abs(np.einsum("cnj,cj->nj", flux, axis)) / np.maximum(np.linalg.norm(flux, axis=0), 1e-300)
    edges = np.arange(0, 90 + step / 2, step)
    binned = np.histogram(np.degrees(np.arccos(np.minimum(along, 1))), edges, weights=power)[0]
    return edges, binned / -np.diff(np.cos(np.radians(edges)))


def draw_image(axes: Axes, seen: Observation, top: float) -> None:
    """`top` is the brightest intensity of all the images."""
    scale, half = seen.units.get("flux_erg_per_cm2_s", 1), seen.width / 2
    norm = LogNorm(1e-4 * scale * top, scale * top, clip=True)
    shown = axes.imshow(np.maximum(scale * seen.image(), 1e-4 * scale * top), origin="lower", cmap="inferno",
                        norm=norm, extent=(-half, half, -half, half))
    axes.set(title=f"Seen at {seen.inclination:.0f}° from the axis", xlabel="$x$")
    if axes.get_subplotspec().is_last_col():
        axes.figure.colorbar(shown, cax=axes.inset_axes((1.03, 0, 0.04, 1)),
                             label="$I$ (erg cm$^{-2}$ s$^{-1}$ sr$^{-1}$)" if seen.units else "$I$")


def draw(run: Output) -> Figure:
    final = run.snapshot()
    last, history = final.observations(), [snapshot.observations() for snapshot in run.snapshots()]
    unit = max(seen.luminosity for seen in last) / run.table("observer")["luminosity"].max()
    over = r" / $L_\mathrm{Edd}$" if final.units else ""
    shown = [last[n] for n in np.unique(np.linspace(0, len(last) - 1, MOST_IMAGES).round().astype(int))]
    figure = Figure(figsize=(12, 7.2), layout="constrained")
    pictures, curves = figure.subfigures(2, 1, height_ratios=(4, 3.2))
    spectra, light_curves, angles = curves.subplots(1, 3)
    top = max(seen.image().max() for seen in shown)
    for axes, seen in zip(pictures.subplots(1, len(shown), squeeze=False)[0], shown):
        draw_image(axes, seen, top)
        spectra.plot(seen.energies_keV() if seen.units else seen.energies, seen.spectrum / unit,
                     label=f"{seen.inclination:.0f}°")
        same = [(then.time, then.luminosity / unit) for each in history for then in each
                if then.inclination == seen.inclination]
        light_curves.plot(*zip(*same), marker=".")
    peak = max(seen.spectrum.max() for seen in shown) / unit
    bright = np.concatenate([x[y > 1e-4 * peak] for x, y in (line.get_xydata().T for line in spectra.lines)])
    spectra.set(xscale="log", yscale="log", xlim=(bright.min(), bright.max()), ylim=(1e-4 * peak, 2 * peak),
                xlabel=r"$h\nu$ (keV)" if final.units else r"$h\nu/k$", title=r"$\nu L_\nu$" + over)
    light_curves.set(xlabel="$t$", title="$L$" + over, ylim=(0, None))
    edges, luminosity = beaming(final)
    angles.stairs(luminosity / unit, edges, color="grey", label=f"on the grid ({final.closure})")
    angles.plot([seen.inclination for seen in last], [seen.luminosity / unit for seen in last], "ko", label="rays")
    angles.set(xlabel="Degrees from the axis", title="$L$" + over, ylim=(0, None),
               xlim=(0, 90 if max(seen.inclination for seen in last) <= 90 else 180))
    for axes in (spectra, angles):
        axes.legend(frameon=False, fontsize="small")
    figure.suptitle(f"As distant observers see it, at $t$ = {final.time:.5g}")
    return figure


def save_images(run: Output) -> None:
    """As FITS files, into the run's folder."""
    for seen in run.snapshot().observations():
        path = run.folder / f"observer_{seen.inclination:g}.fits"
        seen.write_fits(path)
        print(f"An image is {path}")
