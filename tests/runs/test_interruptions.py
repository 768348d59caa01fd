"""Runs that are stopped or killed, and the checkpoints that they leave."""

import os
import random
import re
import shutil
import signal
import subprocess
import textwrap
import time

import h5py
import numpy as np
import pytest

from m1rad_plot import Output
from m1rad_plot.programs import ROOT, program

TUBE = "radiative_shock_tube --closure m1 --cells 64"
ENDLESS = f"{TUBE} --t-end 1e9"
TORUS = "radiative_torus --cells 24,16 --t-end 40"


def values(folder, name="final.h5"):
    with h5py.File(folder / name) as file:
        return int(file.attrs["steps"]), file["restart/values"][...].tobytes()


def wait_for_checkpoint(process, folder, after=-1):
    deadline = time.monotonic() + 120
    while not (folder / "checkpoint.h5").exists() or values(folder, "checkpoint.h5")[0] <= after:
        assert process.poll() is None, process.communicate()[0]
        assert time.monotonic() < deadline
        time.sleep(0.005)


def test_twenty_kills(start, run, tmp_path):
    """With a checkpoint after every step, nearly every kill falls inside the writing of one."""
    moments, folder = random.Random(7), tmp_path / "killed"
    restart, steps, copies = "", -1, []
    for kill in range(20):
        process = start(f"{ENDLESS} --checkpoint-every 1 {restart}", folder)
        wait_for_checkpoint(process, folder, after=steps)
        time.sleep(moments.uniform(0, 0.05))
        process.kill()
        assert process.wait() == -signal.SIGKILL
        restart, steps = f"--restart {folder}/checkpoint.h5", values(folder, "checkpoint.h5")[0]
        copies.append(tmp_path / f"kill{kill}.h5")
        copies[-1].write_bytes((folder / "checkpoint.h5").read_bytes())
        assert len(list(folder.glob("*.part"))) <= 1
    expected = values(run(f"{ENDLESS} --steps {steps + 5}").folder)
    for copy in copies:
        assert values(run(f"{ENDLESS} --steps {steps + 5} --restart {copy}").folder) == expected


@pytest.mark.parametrize("number, ranks", [(signal.SIGTERM, 1), (signal.SIGINT, 1), (signal.SIGUSR1, 2)])
def test_a_signal_stops_the_run_cleanly(start, run, tmp_path, number, ranks):
    folder = tmp_path / "stopped"
    process = start(f"{ENDLESS} --checkpoint-every 500", folder, ranks=ranks)
    wait_for_checkpoint(process, folder)
    process.send_signal(number)
    assert "--restart" in process.communicate(timeout=120)[0] and process.returncode == 0
    summary = Output(folder).summary
    assert summary["stopped_by"] == "signal"
    assert values(folder, "checkpoint.h5") == values(run(f"{ENDLESS} --steps {summary['steps']}").folder)


def test_wall_time(run, refused):
    stopped = run(f"{ENDLESS} --wall-time 0:00:00.5")
    assert stopped.summary["stopped_by"] == "wall_time"
    before = values(stopped.folder, "checkpoint.h5")
    assert "another run's checkpoint" in refused(f"{ENDLESS} --wall-time 0.5", folder=stopped.folder)
    assert values(stopped.folder, "checkpoint.h5") == before == values(stopped.folder)


def test_whose_checkpoint_may_be_replaced(run, refused):
    first = f"{TUBE} --steps 10 --checkpoint-every 4"
    folder = run(first).folder
    run(first, folder=folder)
    elsewhere = run(f"{first} --case 4a").folder
    for options in ("--case 4a", "--steps 5", "--cfl 0.4", "--cells 32", f"--case 4a --restart {elsewhere}/final.h5"):
        assert "overwrite" in refused(f"{first} {options}", folder=folder)
    run(f"{TUBE} --steps 20 --restart {folder}/final.h5", folder=folder)
    assert values(folder, "checkpoint.h5")[0] == 20
    run(f"{first} --case 4a --overwrite", folder=folder)
    assert values(folder, "checkpoint.h5") == values(elsewhere)


def test_a_folder_without_a_checkpoint_takes_any_run(run):
    folder = run(f"{TUBE} --steps 3").folder
    assert run("hydro_shock_tube --steps 2", folder=folder).summary["steps"] == 2


def test_two_runs_do_not_share_a_folder(start, refused, tmp_path):
    process = start(f"{ENDLESS} --checkpoint-every 500", tmp_path)
    wait_for_checkpoint(process, tmp_path)
    assert "another run is writing" in refused(f"{TUBE} --overwrite", folder=tmp_path)


def history(folder):
    return (folder / "history.csv").read_text()


def test_a_history_goes_on_from_folder_to_folder(run):
    whole = run(TORUS)
    assert len(whole.table("history")["time"]) == 9
    steps = whole.summary["steps"] // 2
    early = run(f"{TORUS} --steps {steps}", ranks=2)
    idle = run(f"{TORUS} --steps {steps} --restart {early.folder}/final.h5")
    assert history(idle.folder) == history(early.folder) and idle.summary["tables"] == ["history"]
    late = run(f"{TORUS} --restart {idle.folder}/final.h5", ranks=3).table("history")
    assert all(late[name] == pytest.approx(column, rel=1e-9) for name, column in whole.table("history").items())


def test_a_history_has_each_row_once_after_a_kill(run, refused, tmp_path):
    """A kill leaves rows that are later than the checkpoint, the last perhaps cut short."""
    folder = run(TORUS).folder
    expected = history(folder)
    backup = shutil.copy(run(TORUS.replace("40", "20")).folder / "final.h5", tmp_path)
    (folder / "history.csv").write_text(expected[:expected.index("\n30,") + 2])
    run(f"{TORUS} --restart {backup}", folder=folder)
    assert history(folder) == expected
    (folder / "history.csv").write_text(expected.replace("mdot", "other"))
    assert "other columns" in refused(f"{TORUS} --restart {backup}", status=3, folder=folder)
    assert history(folder).count("\n") == 6


def test_the_job_script_can_be_submitted_again(tmp_path):
    """The script of clusters.md, as sbatch runs it, with an srun that starts one rank."""
    page = (ROOT / "docs" / "clusters.md").read_text()
    script = textwrap.dedent(re.search(r"again and again:\n\n(.*?\n)\n", page, re.DOTALL)[1])
    for name, text in [("job", script), ("srun", '#!/bin/sh\nexec "$@"\n')]:
        (tmp_path / name).write_text(text)
        (tmp_path / name).chmod(0o755)
    (tmp_path / "build").symlink_to(program("radiative_torus").parents[1])
    for steps in (2, 4):
        (tmp_path / "torus.ini").write_text(f"cells = 24,16\nsteps = {steps}\n")
        subprocess.run(["./job"], cwd=tmp_path, env={**os.environ, "PATH": f"{tmp_path}:{os.defpath}"}, check=True)
        assert values(tmp_path / "torus", "checkpoint.h5")[0] == steps


def test_format_1_still_opens(run):
    """The file is never regenerated: every later release has to go on from it."""
    old = ROOT / "tests" / "runs" / "format_1.h5"
    tube = f"radiative_shock_tube --case 4b --closure m1 --cells 16 --restart {old}"
    with h5py.File(old) as file:
        assert file.attrs["format_version"] == 1
        stored = dict(zip(file.attrs["restart_variables"].decode().split(","), file["restart/values"][0, 0].T))
    opened = run(f"{tube} --steps 5").table()
    assert all(np.array_equal(opened[name], stored[name]) for name in ("rho", "p", "ux", "Ehat"))
    later = run(f"{tube} --steps 8")
    assert later.summary["steps"] == 8
    assert later.table()["rho"] == pytest.approx(stored["rho"], rel=0.2)
