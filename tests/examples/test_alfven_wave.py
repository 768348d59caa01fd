"""The Alfven wave of large amplitude converges at second order, along the grid and across it."""

import math

import pytest


@pytest.mark.parametrize("scheme", ["imex", "paper"])
@pytest.mark.parametrize("recon", ["minmod", "mp5"])
@pytest.mark.parametrize("coarse, fine", [("64", "128"), ("32,32", "64,64")])
def test_second_order(run, scheme, recon, coarse, fine):
    a, b = (run(f"alfven_wave --scheme {scheme} --recon {recon} --cells {cells}") for cells in (coarse, fine))
    assert math.log2(a.errors["B"] / b.errors["B"]) > 1.8


def test_obliquely_in_3d(run, draw):
    a, b = (run(f"alfven_wave --cells {n},{n},{n} --t-end 1") for n in (16, 32))
    assert math.log2(a.errors["B"] / b.errors["B"]) > 1.8
    assert b.errors["divergence"] < 1e-13
    draw(a, b)
