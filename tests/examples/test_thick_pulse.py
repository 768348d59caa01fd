import math

import numpy as np
import pytest


def test_both_schemes_follow_diffusion(run, draw):
    paper, imex = (run(f"thick_pulse --scheme {scheme}") for scheme in ("paper", "imex"))
    assert paper.errors["peak"] < 0.05
    assert imex.errors["profile"] < 0.015
    draw(paper, imex)


@pytest.mark.parametrize("kappa", [10, 1e3, 1e6])
def test_the_variance_grows_as_2_D_t(run, kappa):
    def variance(snapshot):
        excess = snapshot["Ehat"] - snapshot["Ehat"].min()
        return np.average(snapshot["x"] ** 2, weights=excess)

    out = run(f"thick_pulse --scheme imex --kappa-es {kappa} --t-end 200")
    assert (variance(out.snapshot()) - variance(out.snapshot("t0"))) / 400 == pytest.approx(1 / (3 * kappa), rel=0.02)


def test_a_moving_pulse_converges_to_the_one_at_rest(run):
    coarse, fine = (run(f"thick_pulse --scheme imex --velocity 0.1 --kappa-es 100 --t-end 200 --cells {cells}")
                    .errors["profile"] for cells in (808, 1616))
    assert fine < 0.003
    assert math.log2(coarse / fine) > 1.8
