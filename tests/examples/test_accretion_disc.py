"""Short slices of the accretion disc."""

import h5py
import numpy as np
import pytest
from PIL import Image

from m1rad_plot.plot import scattering_per_mass

GREY = "accretion_disc --photon-number off"


def test_the_torus_stands_and_runs_with_all_its_physics(run, draw):
    first = run("accretion_disc --cells 48 --steps 0").snapshot()
    out = run("accretion_disc --cells 48 --t-end 40")
    body = first["rho"] > 0.1
    assert first["rho"].max() == pytest.approx(1, abs=0.15)
    assert np.abs(out.snapshot()["rho"] / first["rho"] - 1)[body].mean() < 0.03
    assert out.repairs["halved_step"] == out.repairs["approximate_exchange"] == 0
    assert out.summary["step_seconds"] > 0
    draw(out)


def test_a_small_disc_accretes(run):
    """The MRI brings the torus, which starts at rest in r, to the horizon."""
    out = run("accretion_disc --quick --cells 48,32 --t-end 3200")
    history = out.table("history")
    assert history["mdot"][history["time"] < 1000].max() < 0.01
    assert history["mdot"].max() > 1
    # The power through the horizon is the binding energy of the innermost orbits, or less.
    assert 0.01 < out.summary["efficiency"] < 0.07
    assert abs(out.summary["repairs_over_power"]) < 0.01
    assert out.repairs["halved_step"] == out.repairs["approximate_exchange"] == 0


def test_a_run_in_two_parts_has_its_averages_snapshots_and_film(run, draw, tmp_path):
    disc = f"{GREY} --cells 40,24 --t-end 300 --snapshot-every 100"
    first = run(f"{disc} --steps 28")
    assert first.snapshot().mean.span[1] < 300
    out = run(f"{disc} --restart {first.folder}/final.h5", folder=first.folder)
    assert [snapshot.time for snapshot in out.snapshots()] == [0, 100, 200, 300, 300]

    final, history = out.snapshot(), out.table("history")
    assert final.mean.span == pytest.approx((150, 300), abs=20)
    late = history["mdot"][history["time"] >= 150]
    assert out.summary["mdot"] == pytest.approx((late[1:] + late[:-1]).mean() / 2, rel=0.1)
    assert final.mean.flow("mass")[1] / final.flow("mass")[1] == pytest.approx(out.summary["mdot"] / late[-1])

    # Across the torus the depth is Thomson's, and its gas is slow.
    column = (scattering_per_mass(final) * final.mean["rho"] * final["r"] * np.gradient(final["theta"], axis=1))[20]
    assert (final.mean["tau_north"] + final.mean["tau_south"])[20] == pytest.approx(column.sum(), rel=0.05)
    with pytest.raises(KeyError, match="no average of tau_east"):
        final.mean["tau_east"]
    draw(out)
    assert Image.open(tmp_path / "figure.gif").n_frames == 4


def test_light_keeps_the_falling_gas_as_warm_as_itself(run):
    """Its heat is 1e-6 of its kinetic energy, and Compton scattering is quicker than its fall."""
    out = run(f"{GREY} --cells 48 --t-end 60")
    final = out.snapshot()
    lit = final["Ehat"] > 1e-10
    with h5py.File(out.folder / "final.h5") as file:
        T_rad = (final["Ehat"] / file.attrs["a_rad"]) ** 0.25
    ratio = (final["p"] / final["rho"] / T_rad)[lit]
    assert lit.sum() > 500
    assert np.quantile(ratio, 0.01) > 0.3
    assert out.repairs["entropy_fallback"] < 100


def test_local_steps_give_the_same_early_history(run):
    local, single = (run(f"{GREY} --cells 48,32 --t-end 200 --local-steps {choice}") for choice in ("on", "off"))
    assert local.summary["steps"] < single.summary["steps"] / 20
    a, b = local.snapshot(), single.snapshot()
    # They differ at the torus's inner edge, which these cells do not resolve. Half the cfl takes a third off, or more.
    for name, tolerance in [("rho", 0.01), ("Ehat", 0.01), ("Bx", 0.02), ("Bz", 0.02)]:
        assert np.abs(a[name] - b[name]).sum() < tolerance * np.abs(b[name]).sum(), name
    # Only the thin atmosphere has reached the hole. The two differ by an error in time: up to 4.7% here, 3.2% at half
    # the cfl, and 2.1% at a quarter.
    assert local.table("history")["mdot"] == pytest.approx(single.table("history")["mdot"], rel=0.06)


def test_a_run_of_m1_goes_on_with_ordinates_in_its_own_folder(run, draw):
    disc = "accretion_disc --cells 32,16 --spin 0.9"
    first = run(f"{disc} --closure m1 --t-end 100")
    out = run(f"{disc} --closure ordinates --t-end 200 --restart {first.folder}/final.h5", folder=first.folder)
    assert out.table("history")["time"][0] == 0
    assert out.snapshot().intensities().min() > 0
    assert out.errors["energy_budget"] < 1e-13
    assert out.repairs["halved_step"] == out.repairs["approximate_exchange"] == 0
    draw(run(f"{disc} --t-end 50"), out)


def test_ranks_need_cells_in_theta(refused):
    assert "the first axis is not cut" in refused(f"{GREY} --cells 48,4", ranks=3)
