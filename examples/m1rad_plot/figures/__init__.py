"""One module for each example, named after it. Each has

    def draw(runs: list[Output]) -> Figure    the figure of one run, or of several together
    GALLERY: dict[str, list[str]]             for each docs/figures/KEY.png, the options of its runs
"""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from types import ModuleType

from ..output import Output


def examples_with_figures() -> list[str]:
    return [module.name for module in iter_modules(__path__) if not module.name.startswith("_")]


def figure_module(example: str) -> ModuleType:
    return import_module(f"{__name__}.{example}")


def save_figure(runs: list[Output], path: Path) -> None:
    """Draws runs of one example into an image file."""
    figure = figure_module(runs[0].summary["example"]).draw(runs)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=110, bbox_inches="tight", metadata={"Software": None})
    print(f"The figure is {path}")
