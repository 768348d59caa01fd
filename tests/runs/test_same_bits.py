"""Ranks, threads and restarts do not change one bit."""

import h5py
import pytest

PROBLEMS = {
    "1D": "radiative_shock_tube --closure m1 --cells 101",
    "1D, MP5": "hydro_shock_tube --recon mp5 --cells 37",
    "curved 2D": "radiative_torus --cells 37,31",
    "3D": "thin_pulse --cells 13,11,10",
}


def bits(out):
    """Every dataset of final.h5, the clock, the count of repairs and any profile."""
    found = {key: out.summary[key] for key in ("time", "steps", "repairs")}
    with h5py.File(out.folder / "final.h5") as file:
        found.update({f"{group}/{name}": data[...].tobytes() for group in ("restart", "fields", "mesh")
                      for name, data in file[group].items()})
    if out.has_table("profile"):
        found["profile"] = (out.folder / "profile.csv").read_bytes()
    return found


def differences(a, b):
    other = bits(b)
    return [name for name, value in bits(a).items() if other[name] != value]


@pytest.fixture(params=PROBLEMS.values(), ids=PROBLEMS)
def problem(request):
    return f"{request.param} --t-end 1000"


def test_ranks_and_threads(run, problem):
    alone = run(f"{problem} --steps 12")
    for ranks, threads in [(1, 2), (2, 1), (2, 2), (3, 1), (4, 1)]:
        shared = run(f"{problem} --steps 12", ranks=ranks, threads=threads)
        assert shared.summary["ranks"] == ranks
        assert not differences(alone, shared), (ranks, threads)


@pytest.mark.parametrize("before, after, file", [(1, 1, "final.h5"), (3, 2, "checkpoint.h5"), (1, 4, "final.h5")])
def test_restart(run, problem, before, after, file):
    whole = run(f"{problem} --steps 12")
    half = run(f"{problem} --steps 6 --checkpoint-every 4", ranks=before)
    assert differences(whole, half)
    rest = run(f"{problem} --steps 12 --restart {half.folder / file}", folder=half.folder, ranks=after)
    assert not differences(whole, rest)
    assert rest.summary["added"] == pytest.approx(whole.summary["added"], rel=1e-9)


def test_ranks_write_the_same_in_turns_and_in_many_slabs(run, monkeypatch):
    large = "thin_pulse --cells 31,47,19 --steps 1"
    alone = run(large)
    assert not differences(alone, run(f"{large} --restart {alone.folder}/final.h5", ranks=2))
    monkeypatch.setenv("M1RAD_SERIAL_IO", "1")
    assert not differences(alone, run(large, ranks=2))


def test_all_ranks_stop_together(refused):
    for options, status, words in [("--cfl 30", 3, "failed in cell"), ("--cells 4", 2, "among 3 ranks"),
                                   ("--restart LICENSE", 2, "cannot restart"), ("--output LICENSE", 2, "writable")]:
        assert refused(f"radiative_shock_tube {options}", status=status, ranks=3).count(words) == 1
