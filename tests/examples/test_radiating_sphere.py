from math import pi

import pytest


def test_from_a_thin_sphere_to_a_black_body(run, draw):
    thin, middling, thick = (run(f"radiating_sphere --kappa {kappa}") for kappa in (0.001, 4, 1e4))
    assert thin.summary["luminosity"] == pytest.approx(0.001 * 4 * pi / 3, rel=0.005)
    assert thick.summary["luminosity"] == pytest.approx(pi, rel=0.02)
    assert thick.table()["Ehat"][:48] == pytest.approx(1, rel=1e-3)
    draw(thin, middling, thick)


@pytest.mark.parametrize("kappa", [0.001, 4, 1e4])
def test_ordinates_are_within_half_a_per_cent(run, kappa):
    assert max(run(f"radiating_sphere --closure ordinates --kappa {kappa}").errors.values()) < 0.005


def test_a_snapshot_has_the_intensities_whose_moments_are_its_fields(run):
    snapshot = run("radiating_sphere --closure ordinates --cells 30 --t-end 2").snapshot()
    n, solid_angle = snapshot.directions()
    assert solid_angle @ snapshot.intensities() == pytest.approx(snapshot["E"], rel=1e-12)
    assert (solid_angle * n[0]) @ snapshot.intensities() == pytest.approx(snapshot["Fx"], abs=1e-4)
