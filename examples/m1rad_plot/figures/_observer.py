"""What the observers of a run see: their images, spectra and light curves, and M1's luminosity by angle."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from ..observation import Observation
from ..output import Output, Snapshot

MOST_IMAGES = 3


def beaming(snapshot: Snapshot) -> tuple[np.ndarray, np.ndarray]:
    """The degrees from the axis, and the grid's own 4 pi r^2 F there: at half its radius, or in a cylinder's widest
    sphere."""
    if snapshot.chart == "spherical":
        mean = snapshot.phi_average()
        r = mean["r"][:, 0]
        shell = np.abs(r - r[-1] / 2).argmin()
        return np.degrees(mean["theta"][shell]), 4 * np.pi * r[shell] ** 2 * mean["Fx"][shell]
    R, z = snapshot["R"], snapshot["z"]
    angles, reach = np.radians(np.arange(1, 90, 2)), 0.95 * min(R.max(), z.max())
    at = (np.abs(R[:, :1] - reach * np.sin(angles)).argmin(axis=0),
          np.abs(z[:1].T - reach * np.cos(angles)).argmin(axis=0))
    return np.degrees(angles), 4 * np.pi * reach * (R[at] * snapshot["Fx"][at] + z[at] * snapshot["Fz"][at])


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
    degrees, luminosity = beaming(final)
    angles.plot(degrees, luminosity / unit, color="grey", label=r"M1: $4 \pi r^2 F$")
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
