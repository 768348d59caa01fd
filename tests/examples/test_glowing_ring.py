"""Viscosity lights the axis of a turning ring."""

import pytest


@pytest.mark.parametrize("ring", ["--omega 0", "--omega 0.3", "--omega 0.5 --minor-radius 0.2"])
def test_the_light_is_within_a_factor_of_the_exact_one(run, draw, ring):
    out = run(f"glowing_ring {ring} --cells 90 --t-end 10")
    assert out.errors["factor"] < 1.5
    draw(out)


def test_ordinates_need_no_viscosity(run, draw):
    out = run("glowing_ring --closure ordinates --cells 60 --t-end 5")
    assert out.errors["factor"] < 1.25  # half the cells leave a coarser staircase
    draw(out)


def test_without_viscosity_the_axis_is_dark(run):
    points = run("glowing_ring --viscosity off --cells 60").table("points")
    assert points["E"][0] < 0.01 * points["exact"][0]
    # An independent count of 200,000 rays gave this at R = z = 0.05.
    assert points["exact"][0] == pytest.approx(0.2714, rel=0.005)


def test_a_rim_faster_than_light_is_refused(refused):
    assert "faster than light" in refused("glowing_ring --omega 0.8")
