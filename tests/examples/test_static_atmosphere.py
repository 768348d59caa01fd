"""The atmosphere stays in equilibrium, whether pressure, light or both hold it up."""

import pytest


# Without support the base would fall by two cells in this time.
@pytest.mark.parametrize("ratio", ["1e-10", "0.5", "1"])
def test_stays_in_equilibrium(run, draw, ratio):
    out = run(f"static_atmosphere --eddington-ratio {ratio} --t-end 2e8 --cfl 1")
    assert out.errors["density"] < 2e-5
    assert out.errors["flux"] < 1e-3
    assert not any(out.repairs.values())
    draw(out)


def test_more_than_the_eddington_luminosity_is_refused(refused):
    assert "--eddington-ratio" in refused("static_atmosphere --eddington-ratio 2")
