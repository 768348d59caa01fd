"""What Snapshot opens, and what it says of the rest."""

import shutil

import h5py
import numpy as np
import pytest

from m1rad_plot import Snapshot
from m1rad_plot.programs import ROOT

OLD = ROOT / "tests" / "frozen" / "1.0"


def test_a_checkpoint_has_the_values_of_its_snapshot():
    checkpoint, snapshot = Snapshot(OLD / "checkpoint.h5"), Snapshot(OLD / "snapshot.h5")
    assert len(checkpoint.fields) == 21
    assert all(np.array_equal(checkpoint[name], snapshot[name]) for name in ("rho", "p", "ux", "uz", "Ehat"))


def test_a_missing_field_is_named_beside_those_there_are():
    with pytest.raises(KeyError, match="no field density; it has .*rho"):
        Snapshot(OLD / "snapshot.h5")["density"]


def test_other_files_are_refused_with_the_cause(tmp_path):
    (tmp_path / "cut.h5").write_bytes((OLD / "snapshot.h5").read_bytes()[:9000])
    h5py.File(tmp_path / "other.h5", "w").close()
    with h5py.File(shutil.copyfile(OLD / "snapshot.h5", tmp_path / "later.h5"), "r+") as file:
        file.attrs["format_version"] = 2
    for path, cause in [(tmp_path / "none.h5", "No such file"), (tmp_path, "Is a directory"),
                        (OLD / "snapshot.xdmf", "not an HDF5 file"), (tmp_path / "cut.h5", "is truncated"),
                        (tmp_path / "other.h5", "not one of m1rad's"), (tmp_path / "later.h5", "format version 2")]:
        with pytest.raises((OSError, ValueError), match=cause):
            Snapshot(path)
