"""Beams follow their geodesics, at the paper's size."""

import pytest


@pytest.mark.parametrize("model", "123")
def test_follows_the_geodesic(run, draw, model):
    out = run(f"light_beam --model {model}")
    assert out.errors["centroid_in_cells"] < 0.5
    E = out.snapshot()["E"]
    assert E.min() > 0
    assert E.max() < 1.2 * E[:, 0].max()
    assert out.repairs["flux_limited"] < 0.04 * 3 * E.size * out.summary["steps"]
    draw(out)
