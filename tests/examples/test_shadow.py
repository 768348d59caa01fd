import numpy as np
import pytest


@pytest.mark.parametrize("scheme", ["paper", "imex"])
def test_m1_casts_a_shadow_and_eddington_does_not(run, draw, scheme):
    m1 = run(f"shadow --closure m1 --scheme {scheme}")
    assert m1.errors["light_behind"] < 1e-6
    eddington = run(f"shadow --closure eddington --scheme {scheme} --cells 50,26")
    assert eddington.summary["mean_behind"] > 0.01
    assert eddington.errors["contrast"] < 0.5
    draw(eddington, m1)


@pytest.mark.parametrize("scheme", ["paper", "imex"])
def test_the_eddington_light_has_no_stripes(run, scheme):
    """A stripe is a curvature that changes sign from each cell to the next."""
    E = run(f"shadow --closure eddington --scheme {scheme}").snapshot()["E"].squeeze()
    for rows in (E, E.T):
        bend = np.diff(rows, 2)
        a, b, c, d = (bend[:, i:bend.shape[1] - 3 + i] for i in range(4))
        zigzag = np.minimum.reduce([a, -b, c, -d])
        assert zigzag.max() < 5e-3 * E.max()
