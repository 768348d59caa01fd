"""Reruns the examples at full size into output/gallery/, and redraws docs/figures/."""

from __future__ import annotations

import argparse
import shlex
import subprocess
import sys
import time
from pathlib import Path

from .figures import examples_with_figures, figure_module, save_figure
from .output import Output
from .programs import ROOT, program


def run(example: str, options: str, folder: Path) -> int:
    """Runs one example, prints its errors and run time, and returns its exit status."""
    start = time.monotonic()
    command = [str(program(example)), *shlex.split(options), "--output", str(folder), "--overwrite"]
    status = subprocess.run(command, cwd=ROOT, stdout=subprocess.DEVNULL).returncode
    errors = Output(folder).errors if status in (0, 1) else {}
    listed = "".join(f", {name} {'nan' if value is None else format(value, '.3g')}" for name, value in errors.items())
    print(f"{example} {options}: exit {status}, {time.monotonic() - start:.1f} s{listed}", flush=True)
    return status


def redraw(example: str, name: str, all_options: list[str]) -> bool:
    """Draws one figure unless a run fails. Returns whether all runs met their references."""
    folders = [ROOT / "output" / "gallery" / name / str(index) for index in range(len(all_options))]
    statuses = {run(example, options, folder) for options, folder in zip(all_options, folders)}
    if statuses <= {0, 1}:
        save_figure([Output(folder) for folder in folders], ROOT / "docs" / "figures" / f"{name}.png")
    return statuses == {0}


def main() -> int:
    parser = argparse.ArgumentParser(prog="examples/run --gallery", description=__doc__)
    parser.add_argument("examples", nargs="*", metavar="NAME", help="all if none is named")
    chosen = parser.parse_args().examples
    if not (ROOT / "examples" / "run").is_file():
        parser.error("the gallery needs the source tree of m1rad, not an installed package")
    results = [redraw(example, name, options)
               for example in examples_with_figures() if example in chosen or not chosen
               for name, options in figure_module(example).GALLERY.items()]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
