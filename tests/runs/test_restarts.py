"""Wherever and however a run is broken, it ends with the files of the unbroken run."""

import shutil
import signal
import time

import pytest
from files import differences

from m1rad_plot import Output

DISC = "accretion_disc --cells 32,16 --t-end 300 --snapshot-every 50 --checkpoint-every 1000"
SMALL_DISC = "accretion_disc --cells 24,8 --t-end 200 --snapshot-every 50 --checkpoint-every 1000"


def resumed(run, command, folder, file="checkpoint.h5", **options):
    return run(f"{command} --restart {folder / file}", folder=folder, **options)


def test_a_disc_is_restarted_at_every_step(run):
    """With its field, photons, viscosity, dynamo, local steps and averages."""
    whole = run(DISC)
    assert whole.summary["mean_span"][0] == 150
    folder = run(f"{DISC} --steps 0").folder
    for step in range(1, whole.summary["steps"]):
        assert resumed(run, f"{DISC} --steps {step}", folder).summary["steps"] == step
    resumed(run, DISC, folder)
    assert not differences(whole.folder, folder)


@pytest.mark.parametrize("command, steps", [
    (f"{SMALL_DISC} --t-end 30 --local-steps off --average-from 1", [0, 30, 60]),
    (f"{SMALL_DISC} --photon-number off --average-from 60", [0, 3, 4, 5, 6, 7]),
    ("radiative_torus --cells 24,16 --t-end 12 --average-from 3 --checkpoint-every 1000", [0, 7]),
    ("magnetised_torus --cells 12,8,4 --t-end 12 --average-from 3 --checkpoint-every 1000", [0, 7]),
    ("radiative_shock_tube --closure m1 --cells 32 --t-end 30 --checkpoint-every 1000", [0, 9]),
    ("thin_pulse --cells 15 --t-end 28 --checkpoint-every 1000", [0, 11]),
    ("thick_pulse --cells 21 --t-end 3500 --average-from 500 --checkpoint-every 100000", [0, 500]),
])
def test_other_runs(run, command, steps):
    whole, folder = run(command), None
    for step in steps:
        part = resumed(run, f"{command} --steps {step}", folder, "final.h5") if folder else run(f"{command} --steps 0")
        assert part.summary["stopped_by"] == "steps"
        folder = part.folder
    resumed(run, command, folder)
    assert not differences(whole.folder, folder)


@pytest.mark.parametrize("command, file", [
    *[(SMALL_DISC, f"snapshot_0000{number}.h5") for number in range(4)],
    ("thick_pulse --cells 21 --t-end 3500 --average-from 500 --checkpoint-every 100000", "t1000.h5"),
])
def test_from_a_snapshot(run, tmp_path, command, file):
    whole = run(command).folder
    folder = shutil.copytree(whole, tmp_path / "copy")
    resumed(run, f"{command} --overwrite", folder, file)
    assert not differences(whole, folder)


def test_after_a_kill_between_a_snapshot_and_its_row_of_history(run, tmp_path):
    whole = run(SMALL_DISC).folder
    folder = shutil.copytree(whole, tmp_path / "copy")
    history = (whole / "history.csv").read_text()
    (folder / "history.csv").write_text(history[:history.index("\n100,") + 1])
    resumed(run, f"{SMALL_DISC} --overwrite", folder, "snapshot_00002.h5")
    assert not differences(whole, folder)


def test_stopped_by_the_wall_time_and_by_signals(run, start, tmp_path):
    whole = run(DISC).folder
    folder = run(f"{DISC} --wall-time 1e-6").folder
    assert Output(folder).summary["stopped_by"] == "wall_time"
    for number in (1, 3, 4):
        process = start(f"{DISC} --restart {folder}/checkpoint.h5", folder)
        while process.poll() is None and not (folder / f"snapshot_0000{number}.h5").exists():
            time.sleep(0.002)
        process.send_signal(signal.SIGTERM)
        process.communicate(timeout=120)
    resumed(run, DISC, folder)
    assert not differences(whole, folder)


@pytest.mark.parametrize("steps", [2, 9, 1000])
def test_a_later_end_keeps_the_start_of_the_averages(run, finish, steps):
    """The first part ends before they start, before their first sample, and after it."""
    folder = run(f"{SMALL_DISC} --steps {steps}").folder
    printed = finish(f"{SMALL_DISC} --t-end 500 --restart {folder}/checkpoint.h5", 0, folder=folder)[1]
    out = Output(folder)
    assert tuple(out.summary["mean_span"]) == out.snapshot().mean.span
    assert f"Averages: from t = 100 to {out.summary['mean_span'][1]:g}\n" in printed
    assert not differences(run(f"{SMALL_DISC} --t-end 500 --average-from 100").folder, folder)


def test_averages_that_cannot_start_as_asked_say_so(run, finish):
    tube = "hydro_shock_tube --cells 32"
    folder = run(f"{tube} --t-end 20").folder
    printed = finish(f"{tube} --t-end 30 --average-from 10 --restart {folder}/final.h5", 0)[1]
    assert "the averages are from t = 20, not from t = 10" in printed
