"""A short slice of the Blandford-Znajek monopole."""

import numpy as np


def test_the_field_turns_at_half_the_holes_rate_and_carries_its_power(run, draw):
    out = run("monopole --cells 64,32 --t-end 50")
    rate = out.table("horizon")["rate"]
    assert np.abs(rate[1:-1] / 0.5 - 1).max() < 0.03
    assert np.abs(rate - rate[::-1]).max() < 1e-6
    assert out.errors["power"] < 0.05
    draw(out)
