"""The disc now and on average, its history, its luminosity by angle, its mean profiles, and in 3D its turbulence.

Several runs are set side by side.
"""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..output import Averages, Output, Snapshot
from ..plot import draw_turbulence, equatorial_map, scattering_per_mass
from . import _disc_runs
from ._disc_map import disc_map, save_film
from ._observer import draw_image

__all__ = ["GALLERY", "draw", "save_film"]

PLANE = "--scheme sharp --cells 96,72"
LATER = (f"{PLANE} --restart output/gallery/accretion_disc/0/final.h5 --t-end 22000 "
         "--observe 5,15,25,35,45,55,65,75,85 --pixels 64")
WIDE_LOOP = "--field mad --t-end 9000 --snapshot-every 1000"
SEED = "--restart output/gallery/accretion_disc_3d/0/snapshot_00007.h5 --allow-changes"
GALLERY = {"accretion_disc": [f"{PLANE} --snapshot-every 1000 --observe 5,25,45,65,85 --pixels 256"],
           "accretion_disc_ordinates": [LATER, f"{LATER} --closure ordinates"],
           "accretion_disc_3d": [f"{PLANE} {WIDE_LOOP}", f"{PLANE} {WIDE_LOOP} {SEED} --dynamo off",
                                 f"{PLANE},16 {WIDE_LOOP} {SEED} --wedge 6 --polar-coarsening on --regrid"]}

THIN_EFFICIENCY = 0.057
FAR = 500  # the radius at which the luminosity is measured


def eddington_luminosity(snapshot: Snapshot) -> float:
    return 4 * np.pi / scattering_per_mass(snapshot)


def face_radii(snapshot: Snapshot) -> np.ndarray:
    radii: np.ndarray = np.linalg.norm(snapshot.nodes()[:, :, 0], axis=0)
    return radii


def isotropic_luminosity(snapshot: Snapshot, values: Snapshot | Averages) -> np.ndarray:
    """4 pi r^2 F far away, for each theta, in Eddington luminosities."""
    r = snapshot["r"][:, 0]
    shell = np.abs(r - FAR).argmin()
    luminosity: np.ndarray = 4 * np.pi * r[shell] ** 2 * values["Fx"][shell] / eddington_luminosity(snapshot)
    return luminosity


def draw_history(axes: Axes, run: Output) -> None:
    history = run.table("history")
    for name, label in [("mdot", r"$\dot M / \dot M_\mathrm{Edd}$"), ("power", r"all power / $L_\mathrm{Edd}$"),
                        ("luminosity", rf"light at $r$ = {FAR} / $L_\mathrm{{Edd}}$")]:
        axes.plot(history["time"], history[name], label=label, linewidth=0.8)
    axes.set_yscale("symlog", linthresh=1)
    axes.set(xlabel="$t$", title="History", ylim=(0, None))


def draw_angles(axes: Axes, final: Snapshot, values: Snapshot | Averages) -> None:
    angle, luminosity = np.degrees(final["theta"][0]), isotropic_luminosity(final, values)
    axes.plot(angle[angle < 90], luminosity[angle < 90], label="north")
    axes.plot(180 - angle[angle > 90], luminosity[angle > 90], label="south")
    axes.set(xlabel="Degrees from the axis", title=r"$4 \pi r^2 F / L_\mathrm{Edd}$", xlim=(0, 90), ylim=(0, None))


def draw_flows(inward: Axes, outward: Axes, final: Snapshot, values: Snapshot | Averages) -> None:
    r, eddington = face_radii(final), eddington_luminosity(final) / int(final.parameters.get("wedge", 1))
    rate = -THIN_EFFICIENCY / eddington
    inward.plot(r, rate * values.flow("mass"), label=r"mass / $\dot M_\mathrm{Edd}$")
    inward.plot(r, rate * values.flow("momentum_z"), label=r"angular momentum / $\dot M_\mathrm{Edd}$")
    inward.set(title="Inward through a shell")
    parts = {name: values.flow(f"{name}_energy") / eddington for name in ("gas", "field", "radiation")}
    for name, power in parts.items():
        outward.plot(r, power, label=name)
    outward.plot(r, sum(parts.values()), "k", label="all")
    outward.set(title=r"Power outward / $L_\mathrm{Edd}$")
    for axes in (inward, outward):  # further out, the torus is still settling
        near = np.array([np.asarray(line.get_ydata())[r < 20] for line in axes.lines])
        axes.set_ylim(1.5 * min(near.min(), 0) - 0.1, 1.6 * near.max() + 0.1)


def draw_structure(axes: Axes, final: Snapshot, values: Snapshot | Averages) -> None:
    """Means over theta, weighted by the density."""
    r, theta = final["r"][:, 0], final["theta"]
    weight = values["rho"] * np.sin(theta) * np.gradient(theta, axis=1)

    def mean(quantity: np.ndarray) -> np.ndarray:
        return np.asarray(np.average(quantity, axis=1, weights=weight))

    axes.plot(r, np.sqrt(mean((theta - np.pi / 2) ** 2)), label="$H/r$")
    axes.plot(r, mean(values["b2"] / 2) / mean(values["p"] + values["Ehat"] / 3), label=r"$p_\mathrm{mag}/p$")
    axes.plot(r, mean(values["p"] / values["rho"]) * final.units["temperature_K"] / 1e7, label="$T$ / $10^7$ K")
    axes.plot(r, scattering_per_mass(final) * r * weight.sum(axis=1) / 2e3, label=r"midplane's $\tau$ / 1000")
    axes.set(yscale="log", ylim=(1e-3, 30), title="Structure")


def draw(runs: list[Output]) -> Figure:
    run = runs[0]
    if len(runs) > 1:
        return _disc_runs.draw(runs, eddington_luminosity(run.snapshot()))
    whole = run.snapshot()
    plane, final = whole.plane(), whole.phi_average()
    values = final.mean or final
    heights = [4.9, 5.5, 3.0] if whole["rho"].ndim == 3 else [4.9, 5.5]
    seen = [each for each in whole.observations() if each.luminosity > 0]
    figure = Figure(figsize=(16 if seen else 12, sum(heights)), layout="constrained")
    maps, curves, *third = figure.subfigures(len(heights), 1, height_ratios=heights)
    for row in third:
        density, field, stress, quality = row.subplots(1, 4)
        equatorial_map(density, whole, whole["rho"], r"Midplane: $\rho$", 30, 1.5)
        equatorial_map(field, whole, whole["b2"], "$b^2$", 30, 3)
        draw_turbulence(stress, quality, run.table("turbulence"))
    now, mean, *views = maps.subplots(1, 3 if seen else 2)
    for view in views:
        draw_image(view, seen[len(seen) // 2], seen[len(seen) // 2].image().max())
    disc_map(now, plane, plane, 60)
    disc_map(mean, final, values, 240)
    now.set_xlabel(f"$x$, at $t$ = {final.time:.0f}, with field lines")
    mean.set_xlabel("$x$, averaged from $t$ = {:.0f} to {:.0f}".format(*final.mean.span) if final.mean else "$x$")

    axes = curves.subplot_mosaic("hha;ios")
    draw_history(axes["h"], run)
    draw_angles(axes["a"], final, values)
    draw_flows(axes["i"], axes["o"], final, values)
    draw_structure(axes["s"], final, values)
    for name, outermost in [("i", 50), ("o", 50), ("s", 150)]:
        axes[name].set(xscale="log", xlim=(2, outermost), xlabel="$r$")
    for name, panel in axes.items():
        panel.legend(frameon=False, fontsize="small", ncols={"h": 3, "o": 2, "s": 2}.get(name, 1),
                     loc="lower right" if name == "h" else "best")
    figure.suptitle(f"{float(run.parameters['mass']):g} solar masses, $a$ = {run.parameters['spin']}. "
                    "The photosphere is cyan: solid as seen from the axis, dashed from afar")
    return figure
