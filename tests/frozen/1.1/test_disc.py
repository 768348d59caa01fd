"""The folder `disc` is what release 1.1 left of `accretion_disc OPTIONS --steps 12 --checkpoint-every 1000`,
without the numbered snapshots. Today's example goes on from it, and today's Python names read it."""

import os
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest

from m1rad_plot import Output, Snapshot, read_table, to_yt, write_iharm

STORED = Path(__file__).parent / "disc"
OPTIONS = "--cells 24,8 --t-end 200 --snapshot-every 50 --average-from 20".split()


def restarted(folder, file, *more):
    program = Path(os.environ["M1RAD_BUILD_DIR"]) / "examples" / "accretion_disc"
    subprocess.run([program, *OPTIONS, "--output", folder, "--restart", file, *more], check=True, timeout=600)
    return Output(folder)


def rest_mass(snapshot):
    with h5py.File(snapshot.path) as file:
        volume = file["mesh/volume"][0].T
    return (snapshot["rho"] * np.sqrt(1 + sum(snapshot[u]**2 for u in ("ux", "uy", "uz"))) * volume).sum()


def assert_same(found, wanted, name):
    np.testing.assert_allclose(found, wanted, rtol=1e-9, atol=1e-12 * np.abs(wanted).max(), err_msg=name)


@pytest.mark.parametrize("file", ["checkpoint.h5", "final.h5"])
def test_a_restart_finds_the_state_the_averages_and_the_ledger(tmp_path, file):
    old, new = Output(STORED), restarted(tmp_path, STORED / file, "--steps", "12")
    then, now = old.snapshot(), new.snapshot()
    assert (now.time, now.steps, now.mean.span) == (then.time, 12, then.mean.span)
    for name in "rho p ux uy uz Ehat Fhatx Fhaty Fhatz Bx By Bz T_colour".split():
        assert_same(now[name], then[name], name)
    assert_same(now.flux_function(), then.flux_function(), "the field on the faces")
    for name in then.mean.fields:
        assert_same(now.mean[name], then.mean[name], name)
    for member in "mass gas_energy field_energy radiation_energy momentum_z magnetic_flux".split():
        for axis in 0, 1:
            assert_same(now.flow(member, axis), then.flow(member, axis), member)
            assert_same(now.mean.flow(member, axis), then.mean.flow(member, axis), member)
    assert sum(new.repairs.values()) == sum(old.repairs.values())
    for key in "added", "radiated", "mdot", "luminosity":
        assert new.summary[key] == pytest.approx(old.summary[key], rel=1e-9, abs=0)


def test_the_run_goes_on_in_its_own_folder(tmp_path):
    folder = shutil.copytree(STORED, tmp_path / "disc")
    old, new = Output(STORED), restarted(folder, folder / "checkpoint.h5")
    then, now = old.snapshot(), new.snapshot()
    assert new.summary["stopped_by"] == "t_end" and now.mean.span[0] == then.mean.span[0]
    assert 150 < now.mean.span[1] <= 200
    assert new.errors["mass_budget"] < 1e-10 and new.errors["energy_budget"] < 1e-10
    assert new.errors["divergence"] < 1e-11
    assert [new.snapshot(f"snapshot_0000{n}").time for n in (3, 4)] == [150, 200]
    assert new.snapshots()[-1].time == 200
    assert list(new.table("history")["time"]) == list(range(0, 201, 25))
    assert list(new.table("history")["mdot"][:5]) == list(old.table("history")["mdot"])

    # The torus takes thousands of M to change, and so its mean over the new span is its state.
    densest = np.unravel_index(then["rho"].argmax(), then["rho"].shape)
    before, whole = np.ptp(then.mean.span), np.ptp(now.mean.span)
    since = (now.mean["rho"] * whole - then.mean["rho"] * before) / (whole - before)
    assert since[densest] == pytest.approx((then["rho"] + now["rho"])[densest] / 2, rel=0.05)
    assert rest_mass(now) == pytest.approx(rest_mass(then), rel=0.01)


def test_the_readers():
    run = Output(str(STORED))
    snapshot, checkpoint = run.snapshot("final"), Snapshot(STORED / "checkpoint.h5")
    assert run.has_table("history") and run.parameters["spin"] == snapshot.parameters["spin"] == "0"
    assert (snapshot.time, snapshot.steps, snapshot.chart) == (run.summary["time"], 12, "spherical")
    assert 1 < snapshot.gamma < 2 and snapshot.units["length_cm"] == pytest.approx(1.4766e6, rel=1e-4)
    assert {"b2", "tau_r", "T_colour"} <= set(snapshot.fields) & set(snapshot.mean.fields)
    assert snapshot["rho"].shape == (24, 8) and np.array_equal(checkpoint["rho"], snapshot["rho"])
    assert checkpoint.mean.span == snapshot.mean.span
    radius = np.linalg.norm(snapshot.nodes(), axis=0)
    assert np.all(radius[:-1, 1:] < snapshot["r"]) and np.all(snapshot["r"] < radius[1:, 1:])
    assert snapshot.flow("mass").shape == (25,) and snapshot.mean.flow("mass", axis=1).shape == (9,)
    assert list(read_table(STORED / "history.csv")["time"]) == [0, 25, 50, 75, 100]


def test_the_export(tmp_path):
    snapshot = Snapshot(STORED / "final.h5")
    units = write_iharm(snapshot, tmp_path / "dump.h5")
    assert units["MBH"] == pytest.approx(10)
    with h5py.File(tmp_path / "dump.h5") as dump:
        assert dump["t"][()] == snapshot.time
        assert dump["prims"][..., 0].max() == pytest.approx(snapshot["rho"].max(), rel=0.2)


def test_yt():
    pytest.importorskip("yt")
    snapshot = Snapshot(STORED / "final.h5")
    grams = snapshot.units["density_g_per_cm3"] * snapshot.units["length_cm"]**3
    mass = to_yt(snapshot).all_data().sum(("gas", "mass")).to("g")
    assert float(mass) == pytest.approx(rest_mass(snapshot) * grams)
