"""Files that several ranks write hold what was written, or the earlier file stays."""

import pytest


def test_whatever_the_settings_of_mpi_io(on_ranks, monkeypatch):
    """With these, MPI-IO in Open MPI before 5.0.6 leaves zeros in a third of the files."""
    monkeypatch.setenv("OMPI_MCA_io_ompio_num_aggregators", "2")
    assert on_ranks(4, "writes many")[0] == 0


@pytest.mark.parametrize("ranks, shape", [(3, "line"), (4, "cube")])
def test_no_two_ranks_write_to_one_page(on_ranks, ranks, shape):
    status, printed = on_ranks(ranks, f"writes {shape}")
    assert status == 0 and f"{ranks} writers" in printed, printed


def test_one_rank_writes_if_asked(on_ranks, monkeypatch):
    monkeypatch.setenv("M1RAD_SERIAL_IO", "1")
    status, printed = on_ranks(3, "writes cube")
    assert status == 0 and "1 writers" in printed, printed


@pytest.mark.parametrize("scene", ["lost", "failed", "unflushed"])
def test_a_bad_write_leaves_the_earlier_file(on_ranks, scene):
    status, printed = on_ranks(2, f"writes {scene}")
    assert status == 0, printed


def test_a_rank_with_a_stale_look_up_cannot_write_into_the_checkpoint(on_ranks):
    status, printed = on_ranks(2, "writes stale")
    assert status == 0, printed


def test_a_run_without_locks_warns_once(on_ranks):
    status, printed = on_ranks(2, "writes no_locks")
    assert status == 0 and printed.count("warning: cannot lock") == 1, printed
