"""The explosion keeps its symmetry in a moderate field, and finishes in a strong one."""

import numpy as np
import pytest


@pytest.mark.parametrize("scheme", ["imex", "sharp"])
def test_keeps_its_symmetry_and_needs_no_first_order(run, draw, scheme):
    out = run(f"magnetised_blast --scheme {scheme}")
    assert out.repairs["first_order"] == 0
    rho = out.snapshot()["rho"]
    assert np.abs(rho / rho[::-1] - 1).max() < 1e-7
    assert np.abs(rho / rho[:, ::-1] - 1).max() < 1e-7
    assert abs(out.summary["added_energy_fraction"]) < 1e-3
    draw(out)


def test_finishes_in_a_strong_field_with_its_fallbacks_on_four_ranks(run):
    out = run("magnetised_blast --field 1 --cells 64", ranks=4)
    assert out.summary["time"] == 4
    assert out.repairs["first_order"] > 0 and out.repairs["halved_step"] == 0
    assert out.errors["divergence"] < 1e-13
    alone = run("magnetised_blast --field 1 --cells 64")
    assert np.array_equal(alone.snapshot()["p"], out.snapshot()["p"])
