"""A short slice of the thin disc, and its reference."""

import numpy as np
import pytest

from m1rad_plot.plot import scattering_per_mass


def test_the_reference_is_page_and_thornes(run):
    """Their closed form without spin, for an accretion rate of 0.3 L_Edd / (1 - sqrt(8/9))."""
    out = run("thin_disc --cells 32,16 --steps 0")
    steady = out.table("reference")
    x, x0, root3 = np.sqrt(steady["r"]), np.sqrt(6), np.sqrt(3)
    work = x - x0 + root3 / 2 * np.log((x + root3) * (x0 - root3) / ((x - root3) * (x0 + root3)))
    rate = 0.3 * 4 * np.pi / scattering_per_mass(out.snapshot()) / (1 - np.sqrt(8 / 9))
    assert steady["flux"][1:] == pytest.approx((3 * rate / (8 * np.pi) * work / (x**5 * (x * x - 3)))[1:], rel=2e-3)


@pytest.mark.parametrize("options", ["", "--spin 0.9 --mass 1e8 --mdot 0.5"])
def test_it_starts_in_balance_with_a_luminosity_of_the_steady_discs_order(run, draw, options):
    first = run(f"thin_disc --cells 48,32 --steps 0 {options}").snapshot()
    out = run(f"thin_disc --cells 48,32 --t-end 100 {options}")
    body = (first["rho"] > 0.1 * first["rho"].max(axis=1, keepdims=True)) & (first["r"] > 15) & (first["r"] < 50)
    assert np.abs(out.snapshot()["rho"] / first["rho"] - 1)[body].mean() < 0.1
    assert 0.4 < out.summary["luminosity"] / out.summary["steady_luminosity"] < 1.2
    assert out.repairs["halved_step"] == 0
    draw(out)
