"""A folder holds the files of one run, and loses none without a word."""

import shutil

import pytest
from files import contents, differences

from m1rad_plot import Output, Snapshot

TORUS = "radiative_torus --cells 24,16 --t-end 20 --snapshot-every 5"
KEPT = f"{TORUS} --checkpoint-every 1000"


@pytest.mark.parametrize("first, second", [
    (KEPT, f"{KEPT} --restart {{}}/snapshot_00001.h5"),
    (KEPT, f"{TORUS} --restart {{}}/snapshot_00000.h5 --steps 3"),
    (TORUS, f"{TORUS} --restart {{}}/snapshot_00001.h5 --t-end 10"),
    (TORUS, f"{TORUS} --restart {{}}/snapshot_00001.h5 --cfl 0.5"),
    (f"{TORUS} --t-end 9", f"{TORUS} --restart {{}}/snapshot_00001.h5 --t-end 7"),
    (TORUS, f"{TORUS} --t-end 10"),
    (TORUS, f"{TORUS} --cfl 0.5"),
    (TORUS, "hydro_shock_tube --steps 2"),
    (KEPT, "relaxation"),
])
def test_what_would_be_lost_needs_overwrite(run, refused, finish, first, second):
    """With it, the folder is what the same command makes of one that has only the run's past."""
    folder = run(first).folder
    before = contents(folder)
    assert "'overwrite'" in refused(second.format(folder), folder=folder)
    assert contents(folder) == before

    clean = run(second.format(folder)).folder
    for name, text in before.items():
        if "--restart" in second and name.startswith("snapshot") and name[:14] <= second.split("/")[1][:14]:
            (clean / name).write_bytes(text)
    assert "has removed" in finish(f"{second.format(folder)} --overwrite", 0, folder=folder)[1]
    assert set(differences(clean, folder)) <= {"summary.json", "checkpoint.h5"}
    if (folder / "checkpoint.h5").exists():
        assert Snapshot(folder / "checkpoint.h5").steps == Output(folder).summary["steps"]


@pytest.mark.parametrize("first, flag", [
    (KEPT, "--overwrite"), ("radiative_torus --cells 24,16 --t-end 6", ""), ("thin_pulse --cells 9 --t-end 16", ""),
    ("hydro_shock_tube --steps 2", ""), ("relaxation", ""),
])
@pytest.mark.parametrize("lists", ["with its list", "as release 1.1 left it"])
def test_another_run_leaves_nothing_behind(run, finish, first, flag, lists):
    second = "magnetised_torus --cells 12,8 --steps 1" if "hydro" in first else "hydro_shock_tube --steps 3"
    second += " --checkpoint-every 9"
    folder = run(first).folder
    if "1.1" in lists:
        (folder / ".files").unlink()
    (folder / "notes.csv").write_text("the user's own")
    assert "has removed" in finish(f"{second} {flag}", 0, folder=folder)[1]
    assert differences(run(second).folder, folder) == ["notes.csv"]


def test_a_run_that_fails_leaves_no_earlier_result_and_the_next_no_failure(run, finish):
    tube = "radiative_shock_tube --cells 32"
    folder = run(f"{tube} --steps 2").folder
    finish(f"{tube} --cfl 30", 3, folder=folder)
    assert not differences(finish(f"{tube} --cfl 30", 3)[0], folder)
    run(f"{tube} --steps 2", folder=folder)
    assert not differences(run(f"{tube} --steps 2").folder, folder)


@pytest.mark.parametrize("other", ["--cfl 0.5", "--snapshot-every 2", "--spin 0.3"])
def test_a_restart_from_elsewhere_does_not_adopt_another_runs_past(run, refused, tmp_path, other):
    saved = shutil.copy(run(f"{TORUS} --t-end 10").folder / "final.h5", tmp_path)
    folder = run(f"{TORUS} {other} --t-end 8").folder
    assert "another run's" in refused(f"{TORUS} --restart {saved}", folder=folder)
    run(f"{TORUS} --restart {saved} --overwrite", folder=folder)
    assert not differences(run(f"{TORUS} --restart {saved}").folder, folder)


def test_a_restart_does_not_take_another_runs_history_from_beside_its_file(run):
    beside = run(f"{TORUS} --spin 0.3").folder
    saved = shutil.copy(run(f"{TORUS} --t-end 10").folder / "final.h5", beside / "other.h5")
    assert list(run(f"{TORUS} --restart {saved}").table("history")["time"]) == [10, 15, 20]


@pytest.fixture
def crashed(run):
    """The history and the snapshots are later than the checkpoint, and drafts are left."""
    folder = run(KEPT).folder
    shutil.copy(run(f"{KEPT} --t-end 5").folder / "checkpoint.h5", folder)
    for name in ("final.h5", "final.xdmf", "summary.json"):
        (folder / name).unlink()
    for name in ("checkpoint.h5", "snapshot_00009.h5"):
        (folder / f"{name}.m1rad-0123abcd.part").touch()
    return folder


def test_the_resume_after_a_crash_needs_no_flag(run, finish, crashed):
    printed = finish(f"{KEPT} --restart {crashed}/checkpoint.h5 --t-end 10", 0, folder=crashed)[1]
    assert "history.csv after t = 5" in printed and (crashed / "snapshot_00004.h5").exists()
    run(f"{KEPT} --restart {crashed}/checkpoint.h5", folder=crashed)
    assert not differences(run(KEPT).folder, crashed)


def test_a_resume_with_shorter_steps_removes_the_later_snapshots(finish, crashed):
    printed = finish(f"{KEPT} --restart {crashed}/checkpoint.h5 --cfl 0.5 --t-end 10", 0, folder=crashed)[1]
    assert "removed snapshot_00002.h5, snapshot_00003.h5, snapshot_00004.h5" in printed
    assert sorted(path.stem[-1] for path in crashed.glob("snapshot*.h5")) == ["0", "1", "2"]
