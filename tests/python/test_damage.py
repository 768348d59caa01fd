"""Damaged files give the right values or an error that names the file and the cause, in every reader."""

import json
import shutil
import subprocess
import sys

import h5py
import numpy as np
import pytest

from m1rad_plot import Output, Snapshot, read_table, to_yt, write_iharm
from m1rad_plot.programs import ROOT

OLD = ROOT / "tests" / "frozen" / "1.0"


def flipped(source, place, path):
    """A copy with the lowest bit of one byte changed."""
    data = bytearray(source.read_bytes())
    data[place] ^= 1
    path.write_bytes(data)
    return path


def last_value(source, dataset):
    with h5py.File(source) as file:
        return file[dataset].id.get_offset() + file[dataset].nbytes - 8


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_flipped_bit_is_found_in_each_kind_of_dataset(run, tmp_path):
    disc = run("accretion_disc --cells 32,16 --t-end 60 --average-from 0").folder / "final.h5"
    torus = run("magnetised_torus --cells 24,16,4 --steps 0 --checkpoint-every 1").folder

    def export(snapshot):
        write_iharm(snapshot, tmp_path / "dump.h5")

    for source, dataset, use in [
        (disc, "fields/Ehat", lambda s: s["Ehat"]), (disc, "flow/mass_0", lambda s: s.flow("mass")),
        (disc, "mean/rho", lambda s: s.mean["rho"]), (disc, "mean_flow/mass_0", lambda s: s.mean.flow("mass")),
        (disc, "run/mean_span", lambda s: s.mean.span), (disc, "mesh/nodes", Snapshot.nodes),
        (disc, "restart/values", Snapshot.flux_function), (disc, "mesh/volume", to_yt), (disc, "mesh/nodes", to_yt),
        (torus / "final.h5", "fields/Bz", export), (torus / "final.h5", "mesh/nodes", export),
        (torus / "checkpoint.h5", "restart/values", lambda s: s["rho"]),
        (OLD / "checkpoint.h5", "restart/values", lambda s: s["rho"]),
        (OLD / "snapshot.h5", "fields/p", lambda s: s["p"]),
    ]:
        use(Snapshot(source))
        with pytest.raises(OSError, match=f"bad.h5 is damaged: .*{dataset}"):
            use(Snapshot(flipped(source, last_value(source, dataset), tmp_path / "bad.h5")))


def test_a_flipped_bit_anywhere_is_found_or_harmless(run, tmp_path):
    def contents(path):
        s = Snapshot(path)
        return (s.time, s.steps, s.gamma, s.chart, s.parameters, s.units, s.mean, s.nodes().tolist(),
                s.flow("mass").tolist(), {name: s[name].tolist() for name in s.fields})

    source = run("hydro_shock_tube --cells 8 --steps 1").folder / "final.h5"
    expected = contents(source)
    for place in np.flatnonzero(np.fromfile(source, np.uint8))[::79]:
        try:
            assert contents(flipped(source, place, tmp_path / "bad.h5")) == expected
        except OSError as error:
            assert "bad.h5 is " in str(error)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("lost", ["units", "parameters", "fields/rho", "fields/uy", "fields/theta", "mesh/nodes"])
def test_a_lost_part_is_named(tmp_path, lost):
    with h5py.File(shutil.copyfile(OLD / "snapshot.h5", tmp_path / "bad.h5"), "r+") as file:
        del file[lost]
    with pytest.raises((OSError, ValueError, KeyError), match="bad.h5 (is truncated, damaged|has no|does not say)"):
        to_yt(Snapshot(tmp_path / "bad.h5"))


def test_what_a_file_never_had_is_explained():
    with pytest.raises(ValueError, match="no nodes: it is a checkpoint.*--steps 20"):
        Snapshot(OLD / "checkpoint.h5").nodes()
    with pytest.raises(ValueError, match="no magnetic field"):
        Snapshot(OLD / "snapshot.h5").flux_function()


@pytest.fixture
def folder(tmp_path):
    summary = {"example": "hydro_shock_tube", "errors": {}, "repairs": {}, "parameters": {}}
    (tmp_path / "summary.json").write_text(json.dumps(summary))
    return tmp_path


def test_a_history_that_is_cut_keeps_its_whole_rows(folder):
    text = "time,mdot\n0,1.5e-05\n10,2.25e-05\n"
    for size in range(text.index("\n10") + 2, len(text)):
        (folder / "history.csv").write_text(text[:size])
        for read in (lambda: read_table(folder / "history.csv"), lambda: Output(folder).table("history")):
            with pytest.warns(UserWarning, match="history.csv, line 3 .* left out"):
                assert {name: list(column) for name, column in read().items()} == {"time": [0], "mdot": [1.5e-5]}


def test_any_other_table_that_is_cut_is_refused(folder):
    text = "x,rho\n0.5,1.5e-05\n1.5,2.25e-05\n"
    for size in (size for size in range(len(text)) if not text[:size].endswith("\n")):
        (folder / "profile.csv").write_text(text[:size])
        with pytest.raises(ValueError, match="profile.csv.* (cut short|empty)"):
            Output(folder).table()


def test_a_runs_table_holds_only_numbers(folder):
    (folder / "profile.csv").write_text("x,rho\n0.5,1.5\n1.5,2/25\n")
    with pytest.raises(ValueError, match="profile.csv is damaged in its column rho.*2/25"):
        Output(folder).table()


@pytest.mark.parametrize("text", ["x,y\n1,2\n3,4\n\n", "\n# a note\nx,y\n1,2\n,\n3,4,\n  ",
                                  "\ufeffx,y\r\n1,2\r\n3,4\r\n"])
def test_blank_lines_are_no_rows(tmp_path, text):
    (tmp_path / "a.csv").write_bytes(text.encode())
    assert {name: list(column) for name, column in read_table(tmp_path / "a.csv").items()} == {"x": [1, 3], "y": [2, 4]}


def test_a_table_of_ones_own_may_lack_its_last_line_end(tmp_path):
    (tmp_path / "a.csv").write_text("x,y\n1,2\n3,4")
    with pytest.warns(UserWarning, match="line 3 has no line end"):
        assert list(read_table(tmp_path / "a.csv")["y"]) == [2, 4]


@pytest.mark.parametrize("data, cause", [(b"# a note\nx,y\n1\n3,4\n", "line 3 .* 1 values, but there are 2"),
                                         (b"x,y\n1,23,4\n", "line 2 .* 3 values"), (b"x,y\n1,\xb2\n", "not UTF-8"),
                                         (b"x,z\n1,2\n", "has no y; it has x, z")])
def test_a_damaged_table_is_refused_with_the_cause(tmp_path, data, cause):
    (tmp_path / "a.csv").write_bytes(data)
    with pytest.raises((ValueError, KeyError), match=f"a.csv.*{cause}"):
        read_table(tmp_path / "a.csv")["y"]


def test_a_damaged_summary_is_refused_with_the_cause(folder):
    with pytest.raises(KeyError, match="summary.json has no snapshots; it has example"):
        Output(folder).snapshots()
    for text, cause in [("", "cut short"), ('{"errors": {', "cut short"), ("[]", "not the summary"), ("{}", "lacks")]:
        (folder / "summary.json").write_text(text)
        with pytest.raises(ValueError, match=f"summary.json .*{cause}"):
            Output(folder)


def test_the_commands_print_the_cause_alone(run, folder):
    final = run("magnetised_torus --cells 24,16 --steps 0").folder / "final.h5"
    bad = flipped(final, last_value(final, "fields/rho"), folder / "bad.h5")
    (folder / "reference.csv").write_text("x,rho\n1")
    for words, cause in [(["m1rad_plot.export", bad, folder / "dump.h5"], "checksum"), (["m1rad_plot", folder], "cut")]:
        done = subprocess.run([sys.executable, "-B", "-m", *words], cwd=ROOT / "examples", text=True,
                              capture_output=True)
        assert done.returncode == 2 and done.stderr.startswith(f"error: {folder}") and cause in done.stderr
    assert not (folder / "dump.h5").exists()
