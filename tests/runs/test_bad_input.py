"""Bad input gets exit 2 and its cause; a run that goes wrong gets exit 3."""

import resource
import shutil

import h5py
import pytest

TUBE = "radiative_shock_tube --cells 32"


@pytest.mark.parametrize("options, words", [
    ("--case 9", ["--case", "1|2|3a|3b|4a|4b|5", "'9'"]),
    ("--closure p1", ["--closure", "eddington|m1"]),
    ("--left -1,1,0,1", ["--left", "rho > 0"]),
    ("--left 1,1,0", ["--left", "rho,p,ux,Ehat"]),
    ("--right 1,nan,0,1", ["--right"]),
    ("--gamma 1", ["--gamma", "> 1 and <= 2"]),
    ("--cfl inf", ["--cfl", "> 0"]),
    ("--cfl 0,5", ["--cfl", "a number"]),
    ("--t-end -1", ["--t-end", ">= 0"]),
    ("--t-end 5s", ["--t-end"]),
    ("--steps 2.5", ["--steps", "whole"]),
    ("--steps 1e30", ["--steps"]),
    ("--steps", ["--steps", "whole"]),
    ("--cells 0", ["--cells", "from 2"]),
    ("--cells 1.000", ["--cells"]),
    ("--cells 2,048", ["--cells", "whole numbers"]),
    ("--left 1,1,1e9,1", ["lorentz_ceiling"]),
    ("--cells 99999999999", ["--cells"]),
    ("--cells 8,8", ["--cells", "1D"]),
    ("--cells 1073741824", ["memory", "GB"]),
    ("--wall-time soon", ["--wall-time", "HH:MM:SS"]),
    ("--celss 8", ["'--celss'", "--cells"]),
    ("stray", ["'stray'"]),
    ("--output ''", ["--output"]),
    ("--output LICENSE/below", ["LICENSE/below", "not writable"]),
    ("--config absent.ini", ["absent.ini", "No such file"]),
    ("--restart absent.h5", ["absent.h5", "No such file"]),
    ("--restart LICENSE", ["LICENSE", "not an HDF5 file"]),
    ("--restart docs", ["not a regular file"]),
])
def test_options(refused, tmp_path, options, words):
    message = refused(f"{TUBE} {options}")
    assert all(word in message for word in words), message
    assert not list(tmp_path.rglob("*.*"))


def test_help_writes_nothing(finish):
    folder, text = finish(f"{TUBE} --help", 0)
    assert "--kappa-es-over-rho" in text and not folder.exists()


@pytest.fixture
def saved(run):
    return run(f"{TUBE} --steps 2 --checkpoint-every 2").folder / "checkpoint.h5"


def test_checkpoint_of_another_problem(run, refused, saved):
    for options, words in [("--cells 33", "another grid: it has 32 x 1 x 1"), ("--half-width 10", "another grid"),
                           ("--closure m1", "another closure"), ("--gamma 1.5", "another gas"),
                           ("--case 4a", "case = 4b (this run: 4a)"), ("--t-end 0.01", "starts at t =")]:
        assert words in refused(f"{TUBE} --restart {saved} {options}")
    assert run(f"{TUBE} --restart {saved} --case 4a --allow-changes --steps 3").summary["steps"] == 3


def test_truncated_checkpoint(refused, saved, tmp_path):
    whole, cut = saved.read_bytes(), tmp_path / "cut.h5"
    for size in (0, 7, 100, len(whole) // 2, len(whole) - 1):
        cut.write_bytes(whole[:size])
        assert ("truncated" if size > 8 else "not an HDF5") in refused(f"{TUBE} --restart {cut}")


def test_a_changed_byte_is_found_or_harmless(start, run, saved, tmp_path, monkeypatch):
    monkeypatch.setenv("ASAN_OPTIONS", "detect_leaks=0")  # HDF5 itself leaks an object header whose checksum is wrong
    expected = run(f"{TUBE} --steps 4").folder / "profile.csv"
    whole, changed = saved.read_bytes(), tmp_path / "changed.h5"
    for place in range(9, len(whole), len(whole) // 40):
        changed.write_bytes(whole[:place] + bytes([whole[place] ^ 0x10]) + whole[place + 1:])
        process = start(f"{TUBE} --steps 4 --restart {changed}", tmp_path / "after")
        message = process.communicate()[0]
        assert process.returncode in (0, 2), message
        assert process.returncode == 2 or (tmp_path / "after" / "profile.csv").read_text() == expected.read_text()


def test_foreign_checkpoint(refused, saved, tmp_path):
    other = tmp_path / "other.h5"
    with h5py.File(other, "w") as file:
        file["rho"] = [1.0]
    assert "not one of m1rad's" in refused(f"{TUBE} --restart {other}")
    shutil.copy(saved, other)
    with h5py.File(other, "r+") as file:
        file.attrs["format_version"] = 2
    assert "format version 2" in refused(f"{TUBE} --restart {other}")


def test_a_full_disk_leaves_the_earlier_files_whole(refused, saved):
    def contents():
        return {path.name: path.read_bytes() for path in saved.parent.iterdir()}

    before = contents()
    message = refused(f"{TUBE} --restart {saved} --steps 9 --checkpoint-every 2", status=3, folder=saved.parent,
                      preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)))
    assert "checkpoint.h5 was not saved" in message and ".part: File too large" in message
    assert contents() == before


def test_a_failed_step_is_reported_and_can_be_repeated(finish):
    folder, message = finish(f"{TUBE} --cfl 30", 3)
    assert all(word in message for word in ("step ", "cell (", " at (", "rho = ", "cell_exchange", "failure.h5"))
    assert not (folder / "final.h5").exists()
    assert '"stopped_by": "failure"' in (folder / "summary.json").read_text()
    assert finish(f"{TUBE} --cfl 30 --restart {folder}/failure.h5", 3, folder=folder)[1] == message
