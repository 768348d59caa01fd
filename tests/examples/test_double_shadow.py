import pytest


def test_crossing_beams_meet_in_the_shock_of_m1(run, draw):
    out = run("double_shadow --cells 150,25 --t-end 10")
    assert out.summary["exact_E"] == pytest.approx(2.78, abs=0.005)
    assert out.summary["exact_f"] == pytest.approx(0.908, abs=0.0005)
    assert out.errors["E"] < 0.05
    assert out.errors["f"] < 0.01
    draw(out)


def test_with_ordinates_each_beam_casts_its_own_shadow(run):
    out = run("double_shadow --closure ordinates --cells 120,20 --t-end 10")
    assert out.errors["E"] < 0.01
    assert max(out.errors["umbra"], out.errors["penumbra"]) < 0.1
