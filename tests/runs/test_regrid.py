"""A run that goes on with other cells."""

import h5py
import numpy as np
import pytest

from test_same_bits import differences

DISC = "accretion_disc --snapshot-every 0"


def rest_mass(out):
    with h5py.File(out.folder / "final.h5") as file:
        volume = file["mesh/volume"][...]
        W = np.sqrt(1 + sum(file[f"fields/u{axis}"][...] ** 2 for axis in "xyz"))
        return (volume * W * file["fields/rho"][...]).sum()


@pytest.mark.parametrize("cells, finer", [("64,32", True), ("27,11", False), ("32,16,4", True)])
def test_a_disc_keeps_its_mass_clock_and_history(run, draw, cells, finer):
    """A coarser grid soon has its own accretion rate, which here is 40% less."""
    first = run(f"{DISC} --cells 32,16 --t-end 400")
    start = f"{DISC} --cells {cells} --regrid --restart {first.folder}/final.h5"
    taken = run(f"{start} --t-end 400")
    assert rest_mass(taken) == pytest.approx(rest_mass(first), rel=1e-12)
    assert (taken.summary["steps"], taken.repairs) == (first.summary["steps"], first.repairs)

    # The budgets, which the exit status checks, are those since t = 0.
    later = run(f"{DISC} --cells {cells} --t-end 450 --restart {taken.folder}/final.h5")
    stayed = run(f"{DISC} --cells 32,16 --t-end 450 --restart {first.folder}/final.h5")
    assert later.table("history")["time"].tolist() == list(range(0, 451, 25))
    for table, name in [("history", "mdot"), ("turbulence", "magnetic_share")] if finer else []:
        assert later.table(table)[name][-2] == pytest.approx(stayed.table(table)[name][-2], rel=0.3)
    draw(later)


def test_ranks_regrid_to_the_same_bits(run):
    first = run("magnetised_torus --cells 19,14 --steps 5")
    command = f"magnetised_torus --cells 23,9,12 --wedge 3 --steps 7 --regrid --restart {first.folder}/final.h5"
    alone = run(command)
    for ranks in (2, 3):
        assert not differences(alone, run(command, ranks=ranks))


def test_refusals_name_their_cause(run, refused):
    path = run("magnetised_torus --cells 16 --steps 1").folder / "final.h5"
    assert "use 'regrid'" in refused(f"magnetised_torus --cells 20 --restart {path}")
    assert "another grid" in refused(f"magnetised_torus --cells 20 --field mad --regrid --restart {path}")
    assert "needs --restart" in refused("magnetised_torus --regrid")
    assert "need a 3D grid" in refused("magnetised_torus --tilt 30")
    assert "needs a 2D grid" in refused("accretion_disc --cells 16,8,4 --dynamo on")
