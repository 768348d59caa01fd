"""The host code on every fast and slow mode, at the full 256 cells."""

import re

import pytest

from m1rad_plot.output import read_table
from m1rad_plot.programs import ROOT

MODES = read_table(ROOT / "examples" / "reference" / "linear_waves.csv")["mode"]
MAGNETIC = [row for row, mode in enumerate(MODES) if mode != "sound"]


def test_there_are_36_modes():
    assert len(MAGNETIC) == 36


@pytest.mark.parametrize("row", MAGNETIC)
def test_mode(run, row):
    out = run(f"host_mhd --row {row}")
    assert out.errors["rho"] < 2e-3
    assert not any(out.repairs.values())


def test_imex_is_second_order_and_midpoint_converges(run, draw):
    def gain(scheme):
        coarse, fine = (run(f"host_mhd --row 14 --scheme {scheme} --cells {cells}") for cells in (64, 128))
        draw(fine)
        return coarse.errors["rho"] / fine.errors["rho"]

    assert gain("imex") > 3.3
    assert gain("midpoint") > 1.7


def test_restart_is_exact(run):
    whole = run("host_mhd --cells 32 --steps 20")
    half = run("host_mhd --cells 32 --steps 10")
    resumed = run(f"host_mhd --cells 32 --steps 20 --restart {half.folder}/final.h5")
    assert (resumed.folder / "profile.csv").read_text() == (whole.folder / "profile.csv").read_text()


def test_bad_input(refused):
    assert "rows 0 to 53" in refused("host_mhd --row 54")
    assert "not positive" in refused("host_mhd --amplitude 0.9")


def test_radiation_takes_at_most_30_lines():
    lines = [line for path in ROOT.glob("examples/host/[cm]*.hpp") for line in path.read_text().splitlines()]
    marked = [line for line in lines if line.endswith("// m1rad")]
    assert len(marked) <= 30
    assert [line for line in lines if re.match(r"[^/]*(m1rad|block\b|tally|trapped)", line)
            and line not in marked] == []
