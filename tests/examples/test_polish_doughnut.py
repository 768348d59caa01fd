"""Tori keep their shape, at second order, and the one with a cusp accretes."""

import math

import pytest


@pytest.mark.parametrize("model", ["1", "2", "kerr"])
def test_converges_to_the_equilibrium(run, model):
    coarse, fine = (run(f"polish_doughnut --model {model} --cells {n} --t-end 100").errors["density"] for n in (25, 50))
    assert fine < 1e-2
    assert math.log2(coarse / fine) > 1.7


def test_accretes_through_the_cusp(run, draw):
    out = run("polish_doughnut --model 3 --cells 50,24 --t-end 300")
    draw(out)
    assert out.errors["accretion_rate"] < 0.2
