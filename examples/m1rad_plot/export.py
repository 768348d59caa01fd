"""Writes a snapshot as a dump for the ray tracers ipole and blacklight, and prints the run's units for them."""

import argparse
from pathlib import Path

from .iharm import write_iharm
from .output import Snapshot
from .sphere import ODD_COMPONENTS
from .text import MissingName


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m m1rad_plot.export", description=__doc__)
    parser.add_argument("snapshot", type=Path, metavar="SNAPSHOT", help="such as output/NAME/final.h5")
    parser.add_argument("dump", type=Path, metavar="DUMP", help="the file to write")
    parser.add_argument("--field-parity", choices=list(ODD_COMPONENTS),
                        help="of a run that ends at the equator; by default, dipole if its field crosses it")
    arguments = parser.parse_args()
    try:
        units = write_iharm(Snapshot(arguments.snapshot), arguments.dump, field_parity=arguments.field_parity)
    except (OSError, ValueError, MissingName) as error:
        parser.exit(2, f"error: {error}\n")
    for name, value in units.items():
        print(f"{name} = {value:.9g}")
    print(f"The dump is {arguments.dump}")


if __name__ == "__main__":
    main()
