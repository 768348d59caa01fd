"""The radiative tubes against the stationary solutions."""

import numpy as np
import pytest

from m1rad_plot import read_table
from m1rad_plot.programs import ROOT

CLOSURES = ["eddington", "m1"]
SCHEMES = ["paper", "imex"]


def shock_error(out, case, closure):
    """Computed here again, from profile.csv and the reference, at the shift that the run found."""
    profile, exact = out.table(), read_table(ROOT / "examples" / "reference" / f"radshock_{case}_{closure}.csv")
    x = profile["x"] - out.summary["shift"]
    return max(np.mean(abs(profile[name] - np.interp(x, exact["x"], exact[name]))) / exact[name].max()
               for name in ("rho", "p", "ux", "Ehat"))


# Each tube runs under both closures and both schemes, but not in all four pairings: the pairing
# alternates from tube to tube. Tube 1 takes 10^5 steps, so it takes long ones.
@pytest.mark.parametrize("case, closure, scheme", [
    (case, closure, SCHEMES[(i + j) % 2])
    for i, case in enumerate(["1", "2", "3a", "3b", "4a", "4b"]) for j, closure in enumerate(CLOSURES)])
def test_stationary_shock(run, case, closure, scheme):
    out = run(f"radiative_shock_tube --case {case} --closure {closure} --scheme {scheme}"
              + (" --cfl 0.9" if case == "1" else ""))
    assert out.summary["tolerances"] == {"shock": 3e-3}
    assert shock_error(out, case, closure) == pytest.approx(out.errors["shock"], rel=1e-6)
    assert out.repairs.pop("shortened_step") <= 1  # at cfl 0.9, signals outgrow the first step
    assert not any(out.repairs.values())


@pytest.mark.parametrize("case", ["2", "3a", "3b", "4a", "4b"])
def test_viscosity_keeps_the_tolerance(run, case):
    assert run(f"radiative_shock_tube --case {case} --closure m1 --scheme imex --viscosity").errors["shock"] < 3e-3


@pytest.mark.parametrize("closure", CLOSURES)
@pytest.mark.parametrize("scheme", SCHEMES)
def test_tube_5_converges(run, draw, closure, scheme):
    runs = [run(f"radiative_shock_tube --case 5 --closure {closure} --scheme {scheme} --cells {cells}")
            for cells in (200, 400, 800, 1600)]
    for name in ("rho", "p", "ux", "Ehat"):
        values = [out.table()[name] for out in runs]
        changes = [np.mean(abs(fine.reshape(-1, 2).mean(1) - coarse)) for coarse, fine in zip(values, values[1:])]
        assert changes[2] < 0.75 * changes[1] and changes[1] < 0.75 * changes[0], name
    draw(runs[0])


@pytest.mark.parametrize("case, kappa", [("3b", 25e6), ("4b", 0.7e6)])
@pytest.mark.parametrize("closure", CLOSURES)
@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_million_times_the_opacity(run, case, kappa, closure, scheme):
    """The shock is then a jump between the same two states, in equilibrium."""
    out = run(f"radiative_shock_tube --case {case} --kappa-over-rho {kappa} --closure {closure} --scheme {scheme}"
              " --cells 200")
    profile, exact = out.table(), read_table(ROOT / "examples" / "reference" / f"radshock_{case}_{closure}.csv")
    for name in ("rho", "p", "ux", "Ehat"):
        assert profile[name][profile["x"] < -4] == pytest.approx(exact[name][0], rel=0.01), name
        assert profile[name][profile["x"] > 4] == pytest.approx(exact[name][-1], rel=0.02), name
    assert out.repairs["approximate_exchange"] == out.repairs["floor"] == 0


def test_options_describe_a_tube_of_ones_own(run, draw):
    """Tube 4a, mirrored, from the options alone."""
    size = "--cells 100 --t-end 20 --closure m1"
    own = run(f"radiative_shock_tube --case 3a {size} --right 1,6e-3,-0.69,0.18 --left 3.65,3.59e-2,-0.189,1.3"
              f" --gamma {5 / 3} --sigma 3.47e7 --kappa-over-rho 0.08")
    paper = run(f"radiative_shock_tube --case 4a {size}")
    for name, sign in (("rho", 1), ("ux", -1), ("Ehat", 1)):
        assert sign * own.table()[name][::-1] == pytest.approx(paper.table()[name], rel=1e-7)
    assert own.errors == {} and "shock" in paper.errors
    draw(own, paper)
