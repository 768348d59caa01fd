"""The disc's gas with its field lines, its light, and what the hole has taken in and given out."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..output import Output
from ..plot import LABELS, colour_map, field_lines, panels

GALLERY = {"accretion_disc": ["--t-end 1500 --photon-number off"]}


def draw(runs: list[Output]) -> Figure:
    run = runs[0]
    final = run.snapshot()
    figure, axes = panels(1, 3, size=(3.8, 4.3))
    x, _, z = final.nodes()
    for panel, name, decades in zip(axes[0], ("rho", "Ehat"), (7, 6)):
        colour_map(panel, x, z, final[name], "", decades)
        panel.set(title=LABELS[name], xlabel="$R$", ylabel="$z$", xlim=(0, 60), ylim=(-60, 60))
    field_lines(axes[0, 0], x, z, final)

    history = run.table("history")
    for name, label in [("mdot", r"$\dot M / \dot M_\mathrm{Edd}$"), ("luminosity", r"$L / L_\mathrm{Edd}$")]:
        axes[0, 2].plot(history["time"], history[name], label=label, linewidth=0.8)
    axes[0, 2].set_yscale("symlog", linthresh=0.1)
    axes[0, 2].set(xlabel="$t$", title="Accretion and light", ylim=(0, None))
    axes[0, 2].legend(frameon=False)
    figure.suptitle(f"$a$ = {run.parameters['spin']}, $t$ = {final.time:.5g}")
    return figure
