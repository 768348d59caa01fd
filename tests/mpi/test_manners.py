"""The library beside a program's own MPI calls, and jobs whose ranks leave early."""

import pytest


@pytest.mark.parametrize("scene", ["user message", "library message", "user many", "user some", "library child"])
def test_the_program_is_not_disturbed(on_ranks, scene):
    status, printed = on_ranks(3, f"manners {scene}")
    assert status == 0, printed


@pytest.mark.parametrize("scene, expected", [
    ("library leaves 1 7", 7),
    ("library leaves 0 7", 7),
    ("library leaves 2 0", 1),
    ("library leaves_at_once 1 7", 7),
    ("library leaves_team 0 7", 7),
    ("library leaves_barrier 1 7", 7),
    ("user leaves 0 0", 1),
    ("user leaves_team 2 7", 1),
    ("user_without_finalize leaves 1 7", 7),
])
def test_a_rank_that_leaves_alone_ends_the_job(on_ranks, scene, expected):
    status, printed = on_ranks(3, f"manners {scene}", seconds=25)
    assert status == expected and f"rank {scene.split()[2]} has left" in printed, printed


@pytest.mark.parametrize("starter", ["library", "user"])
def test_a_rank_that_throws_alone_ends_the_job(on_ranks, starter):
    status, printed = on_ranks(2, f"manners {starter} throws 1 0")
    assert status != 0 and "gives up" in printed


@pytest.mark.parametrize("starter, expected", [("library", 0), ("library", 7), ("user", 7)])
def test_ranks_that_all_leave_keep_their_status(on_ranks, starter, expected):
    status, printed = on_ranks(3, f"manners {starter} lingers 0 {expected}")
    assert status == expected and "last words" in printed and "has left" not in printed, printed
