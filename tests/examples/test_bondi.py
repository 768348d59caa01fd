"""Spherical accretion on coarse grids, against the independent M1 solution."""

import numpy as np
import pytest

from m1rad_plot import read_table
from m1rad_plot.programs import ROOT

REFERENCE = ROOT / "examples" / "reference"


@pytest.mark.parametrize("model, scheme", [("E10T5", "paper"), ("E100T6", "imex")])
def test_luminosity_and_cooling(run, draw, model, scheme):
    out = run(f"bondi --model {model} --scheme {scheme} --cells 48 --t-end 1e4")
    table = read_table(REFERENCE / "bondi_luminosity.csv")
    assert out.summary["luminosity"] == pytest.approx(table["L_at_1e4"][table["model"] == model][0], rel=0.05)
    assert out.errors["temperature"] < 0.03
    draw(out)


def test_cold_inflow_keeps_its_temperature_on_112_cells(run):
    # This model hardly cools, so its steady temperature holds from the start.
    found = run("bondi --model E1T6 --cells 112 --t-end 1000").table("cgs")
    steady = read_table(REFERENCE / "bondi_E1T6.csv")
    expected = np.exp(np.interp(np.log(found["r"]), np.log(steady["r"]), np.log(steady["T"])))
    covered = found["r"] < steady["r"][-1]
    assert found["T"][covered] == pytest.approx(expected[covered], rel=0.03)
