"""The hydrodynamic tube against the exact solution."""

import numpy as np
import pytest


@pytest.mark.parametrize("options, authors", [("--theta 1", 0.055), ("--theta 2", 0.033), ("--recon mp5", 0.023)])
def test_no_worse_than_the_authors_code(run, draw, options, authors):
    out = run(f"hydro_shock_tube {options}")
    error = np.mean(abs(out.table()["rho"] - out.table("reference")["rho"]))
    assert error == pytest.approx(out.errors["rho"]) and error <= authors
    assert out.summary["tolerances"] == {"rho": authors}
    assert not any(out.repairs.values())
    draw(out)


@pytest.mark.parametrize("tube", [
    "--left 1,1000,0 --right 1,0.01,0",  # a thin blast wave
    "--left 1,1,2 --right 1,10,0 --gamma 1.3333",  # two shocks
    "--left 1,10,-0.75 --right 10,20,0.58",  # two fans
    "--left 1,1e-3,-3 --right 1,1e-3,3",  # a vacuum opens
    "--left 1,1e-6,-0.5 --right 1,1e-6,0.5",  # its heat falls below the round-off of its energy
    "--left 1,0.1,-5 --right 1,0.1,5",
    "--left 1,1e-4,20 --right 1,1e-4,-20 --gamma 1.3333",  # cold streams collide
    "--left 1e-29,1.3e-29,0 --right 1e-30,1e-38,0",  # no scale is special
])
@pytest.mark.parametrize("recon", ["minmod", "mp5"])
def test_other_tubes_converge(run, tube, recon):
    coarse, fine = (run(f"hydro_shock_tube {tube} --recon {recon} --t-end 40 --cells {cells}") for cells in (200, 1600))
    assert fine.errors["rho"] < 0.6 * coarse.errors["rho"]


def test_exit_status_is_1_only_where_the_reference_applies(run):
    assert run("hydro_shock_tube --theta 2 --cfl 1.1", status=1).errors["rho"] > 0.033
    for options in ("--cells 50", "--cells 400 --steps 100", "--theta 2 --cfl 1.1 --t-end 45"):
        assert run(f"hydro_shock_tube {options}").summary["tolerances"] == {}
