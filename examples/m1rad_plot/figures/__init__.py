"""One module for each example, named after it. Each has

    def draw(runs: list[Output]) -> Figure    the figure of one run, or of several together
    GALLERY: dict[str, list[str]]             for each docs/figures/KEY.png, the options of its runs

and may have

    def save_film(run: Output, path: Path)    a GIF of the run's snapshots
"""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from types import ModuleType

from matplotlib.figure import Figure

from ..output import Output
from . import _observer


def examples_with_figures() -> list[str]:
    return [module.name for module in iter_modules(__path__) if not module.name.startswith("_")]


def figure_module(example: str) -> ModuleType:
    return import_module(f"{__name__}.{example}")


def _save(figure: Figure, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=110, bbox_inches="tight", metadata={"Software": None})
    print(f"The figure is {path}")


def save_figure(runs: list[Output], path: Path) -> None:
    """Draws runs of one example into an image file, and beside it any film and what the last run's observers see."""
    module = figure_module(runs[0].summary["example"])
    _save(module.draw(runs), path)
    if runs[-1].has_table("observer"):
        _observer.save_images(runs[-1])
        if runs[-1].table("observer")["luminosity"].any():
            _save(_observer.draw(runs[-1]), path.with_name(f"{path.stem}_observer.png"))
    if hasattr(module, "save_film") and len(runs) == 1 and len(runs[0].summary["snapshots"]) > 2:
        module.save_film(runs[0], path.with_suffix(".gif"))
        print(f"The film is {path.with_suffix('.gif')}")
