"""Draws the figure of one or more runs of an example into the first one's folder."""

import argparse
from pathlib import Path

from .figures import examples_with_figures, save_figure
from .output import Output
from .text import MissingName

parser = argparse.ArgumentParser(prog="python3 -m m1rad_plot", description=__doc__)
parser.add_argument("folders", type=Path, nargs="+", metavar="DIR", help="the --output of a run")
folders = parser.parse_args().folders
for folder in folders:
    if not (folder / "summary.json").is_file():
        parser.error(f"{folder} is not the output of a run: it has no summary.json")

try:
    runs = [Output(folder) for folder in folders]
    example = runs[0].summary["example"]
    if example in examples_with_figures():
        save_figure(runs, folders[0] / f"{example}.png")
    else:
        print(f"No figure is drawn: there is no module m1rad_plot/figures/{example}.py")
except (OSError, ValueError, MissingName) as error:
    parser.exit(2, f"error: {error}\n")
