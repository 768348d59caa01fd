"""Radiative spherical accretion over the steady M1 solution, with a colour for each model."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..output import Output, read_table
from ..plot import REFERENCE, panels
from ..programs import reference

GALLERY = {"bondi": [f"--model {model}" for model in ("E1T6", "E10T5", "E10T6", "E10T7", "E100T6")]}

PANELS = {"rho": r"$\rho$ (g cm$^{-3}$)", "Ehat": r"$\hat E$ (erg cm$^{-3}$)", "T": "$T$ (K)",
          "L_comoving": r"$4\pi r^2 \hat F / L_\mathrm{Edd}$"}


def draw(runs: list[Output]) -> Figure:
    figure, axes = panels(2, 2, size=(3.8, 2.6), sharex=True)
    for run in runs:
        model, found = run.parameters["model"], run.table("cgs")
        steady = read_table(reference(f"bondi_{model}.csv"))
        first = run is runs[0]
        for panel, (name, label) in zip(axes.flat, PANELS.items()):
            panel.loglog(found["r"], found[name], linewidth=2.5, label=model if name == "rho" else None)
            panel.loglog(steady["r"], steady[name], "--", **REFERENCE,
                         label="steady state" if first and name == "T" else None)
            panel.set_ylabel(label)
        axes[1, 0].loglog(found["r"], found["T_cooled"], label="cooled until now" if first else None, **REFERENCE)
    for panel in axes[:, 0]:
        panel.legend(frameon=False, fontsize="small")
    for panel in axes[1]:
        panel.set_xlabel("$r$ ($GM/c^2$)")
    figure.suptitle(f"Spherical accretion at $t$ = {runs[0].summary['time']:g}")
    return figure
