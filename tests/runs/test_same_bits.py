"""Ranks, threads and restarts do not change one bit."""

import h5py
import pytest

from m1rad_plot import Output

PROBLEMS = {
    "1D": "radiative_shock_tube --closure m1 --cells 101",
    "1D, MP5": "hydro_shock_tube --recon mp5 --cells 37",
    "curved 2D": "radiative_torus --cells 37,31",
    "3D": "thin_pulse --cells 13,11,10",
    "MHD, MP5": "alfven_wave --recon mp5 --cells 19,17",
    "MHD, with fallbacks": "magnetised_blast --field 1 --cells 37,31",
    "MHD, with poles": "magnetised_torus --cells 17,13,15",
    "coarsened poles": "magnetised_torus --cells 9,7,48 --polar-coarsening on",
    "local steps": "accretion_disc --cells 35,13 --photon-number off --average-from 0 --snapshot-every 20",
    "local steps, cut in r": "magnetised_torus --field mad --cells 150,3,4",
    "photon number": "accretion_disc --cells 19,13 --local-steps off",
    "sharp": "accretion_disc --scheme sharp --cells 35,13",
    "ordinates": "accretion_disc --closure ordinates --scheme sharp --cells 35,13",
    "ordinates, 3D": "accretion_disc --closure ordinates --cells 9,7,16 --polar-coarsening on --photon-number off",
    "sharp, 3D": "magnetised_torus --scheme sharp --cells 17,13,15",
}

# Each of two ranks has enough cells for threads (has_threads).
THREADED = {
    "1D": "radiative_shock_tube --closure m1 --cells 4301",
    "1D, MP5": "hydro_shock_tube --recon mp5 --cells 4301",
    "curved 2D": "radiative_torus --cells 73,61",
    "3D": "thin_pulse --cells 19,17,15",
    "MHD": "magnetised_torus --cells 21,19,13",
    "ordinates": "accretion_disc --closure ordinates --local-steps off --cells 37,61 --steps 2",
    "local steps": "accretion_disc --cells 17,261 --steps 2",
}


def bits(out):
    """Every dataset of final.h5, the clock, the count of repairs and any profile."""
    found = {key: out.summary[key] for key in ("time", "steps", "repairs")}
    with h5py.File(out.folder / "final.h5") as file:
        found.update({f"{group}/{name}": data[...].tobytes()
                      for group in ("restart", "fields", "mesh", "mean", "run")
                      for name, data in file.get(group, {}).items()})
    if out.has_table("profile"):
        found["profile"] = (out.folder / "profile.csv").read_bytes()
    return found


def flows(out):
    with h5py.File(out.folder / "final.h5") as file:
        return [value for data in file["flow"].values() for value in data[0, 0]]


def differences(a, b):
    other = bits(b)
    return [name for name, value in bits(a).items() if other[name] != value]


@pytest.fixture(params=PROBLEMS.values(), ids=PROBLEMS)
def problem(request):
    return f"{request.param} --t-end 1000"


def test_ranks(run, problem):
    alone = run(f"{problem} --steps 12")
    for ranks in (2, 3, 4):
        shared = run(f"{problem} --steps 12", ranks=ranks)
        assert shared.summary["ranks"] == ranks
        assert not differences(alone, shared), ranks
        assert flows(shared) == pytest.approx(flows(alone), rel=1e-9, abs=1e-12 * max(map(abs, flows(alone))))


@pytest.mark.parametrize("large", THREADED.values(), ids=THREADED)
def test_threads(run, finish, monkeypatch, large):
    """OpenMP itself tells that each rank's last thread has started."""
    monkeypatch.setenv("OMP_DISPLAY_ENV", "true")
    monkeypatch.setenv("OMP_DISPLAY_AFFINITY", "true")
    monkeypatch.setenv("OMP_AFFINITY_FORMAT", "thread %n has started")
    command = f"{large} --t-end 1000" + ("" if "--steps" in large else " --steps 6")
    alone = run(command)
    for ranks, threads in [(1, 2), (1, 3), (2, 2)]:
        folder, printed = finish(command, 0, ranks=ranks, threads=threads)
        if "OPENMP DISPLAY ENVIRONMENT" not in printed:
            pytest.skip("built without OpenMP")
        assert printed.count(f"thread {threads - 1} has started") >= ranks
        assert not differences(alone, Output(folder)), (ranks, threads)


@pytest.mark.parametrize("before, after, file", [(1, 1, "final.h5"), (3, 2, "checkpoint.h5"), (1, 4, "final.h5")])
def test_restart(run, problem, before, after, file):
    whole = run(f"{problem} --steps 12")
    half = run(f"{problem} --steps 6 --checkpoint-every 4", ranks=before)
    assert differences(whole, half)
    assert flows(run(f"{problem} --steps 6 --restart {half.folder / file}", ranks=after)) == flows(half)
    rest = run(f"{problem} --steps 12 --restart {half.folder / file}", folder=half.folder, ranks=after)
    assert not differences(whole, rest)
    assert rest.summary["added"] == pytest.approx(whole.summary["added"], rel=1e-9)


def test_ranks_write_the_same_through_one_writer_and_in_many_pieces(run, monkeypatch):
    large = "thin_pulse --cells 31,47,19 --steps 1"
    alone = run(large)
    assert not differences(alone, run(f"{large} --restart {alone.folder}/final.h5", ranks=2))
    monkeypatch.setenv("M1RAD_SERIAL_IO", "1")
    assert not differences(alone, run(large, ranks=2))


def test_all_ranks_stop_together(refused):
    for options, status, words in [("--cfl 30", 3, "failed in cell"), ("--cells 4", 2, "among 3 ranks"),
                                   ("--restart LICENSE", 2, "cannot restart"), ("--output LICENSE", 2, "writable")]:
        assert refused(f"radiative_shock_tube {options}", status=status, ranks=3).count(words) == 1
