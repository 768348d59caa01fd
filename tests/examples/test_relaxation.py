"""relaxation against its differential equation."""

import pytest


def test_first_order_in_the_step(run, draw):
    fine = run("relaxation")
    coarse = run("relaxation --steps-per-decade 500")
    assert coarse.errors["temperature"] / fine.errors["temperature"] == pytest.approx(2, rel=0.05)
    draw(fine, coarse)


@pytest.mark.parametrize("options", [
    "--steps-per-decade 1",
    "--source analytic",
    "--gas-kelvin 1e3 --density 1e-9",
    "--radiation-kelvin 1e2 --density 1",
    "--gas-kelvin 1e7",
])
def test_equilibrium_is_reached(run, options):
    out = run(f"relaxation {options}")
    assert out.errors["equilibrium"] < 1e-8
    assert out.repairs["unsolved"] == 0


def test_explicit_steps_go_unstable(run):
    assert run("relaxation --source explicit --steps-per-decade 100", status=1).repairs["unsolved"] > 0
