"""MHD shocks move at the speed of their jump conditions, and tubes reach their exact plateaus."""

import numpy as np
import pytest


@pytest.mark.parametrize("case", ["fast", "slow", "fast_oblique", "slow_cold"])
def test_a_single_shock(run, case):
    out = run(f"mhd_shock_tube --case {case}")
    assert out.errors["rho"] < 0.01 and out.errors["By"] < 0.01


@pytest.mark.parametrize("case", ["switch_off", "switch_on", "tube1", "tube2", "collision"])
def test_plateaus(run, draw, case):
    out = run(f"mhd_shock_tube --case {case} --cells 3200")
    assert out.errors["plateau_1"] < 0.01 and out.errors["plateau_2"] < 0.01
    draw(out)


def test_a_collision_makes_no_energy_on_a_coarse_grid(run):
    out = run("mhd_shock_tube --case collision")
    profile = out.table()
    assert abs(profile["x"][profile["rho"] > 3].max() - 0.55071 * 1.22) < 0.02
    assert out.summary["added"]["energy"] == 0


def test_any_two_states(run):
    """Balsara's (2001) fourth tube: streams at 0.999 c, with fast shocks at 0.68029 and rho = 51.746 behind."""
    out = run("mhd_shock_tube --left 1,0.1,22.3439,0,0,10,7,7 --right 1,0.1,-22.3439,0,0,10,-7,-7"
              " --gamma 1.6666666666666667 --half-width 0.5 --t-end 0.4 --cells 800")
    profile = out.table()
    speed = abs(profile["x"]) / 0.4
    assert np.median(profile["rho"][(speed > 0.3) & (speed < 0.55)]) == pytest.approx(51.746, rel=0.01)
    assert speed[profile["rho"] > 25].max() == pytest.approx(0.68029, abs=0.01)
    assert list(profile) == ["x", "rho", "p", "ux", "uy", "uz", "Bx", "By", "Bz"]


def test_a_jump_in_the_normal_field_is_refused(refused):
    assert "Bx differs" in refused("mhd_shock_tube --left 1,1,0,0,0,3,0,0")
