import pytest


@pytest.mark.parametrize("scheme", ["paper", "imex"])
def test_m1_casts_a_shadow_and_eddington_does_not(run, draw, scheme):
    m1 = run(f"shadow --closure m1 --scheme {scheme}")
    assert m1.errors["light_behind"] < 1e-6
    eddington = run(f"shadow --closure eddington --scheme {scheme} --cells 50,26")
    assert eddington.summary["mean_behind"] > 0.01
    assert eddington.errors["contrast"] < 0.5
    draw(eddington, m1)
