"""A run that cannot fit is refused before its first step, with what it needs."""

import os
import re
import resource

import pytest

LIMITS = {resource.RLIMIT_AS: "ulimit -v", resource.RLIMIT_DATA: "ulimit -d"}


def limited(kind, size):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (int(size), int(size)))}


def needed(message):
    return 1e9 * float(re.search(r"too large for memory: it needs about (\S+) GB", message)[1])


@pytest.mark.parametrize("kind", LIMITS)
def test_the_limits_of_the_process_count(refused, kind):
    message = refused("accretion_disc --cells 2048,1024 --steps 0", **limited(kind, 1e9))
    assert LIMITS[kind] in message and "limited to 1 GB" in message and needed(message) > 3e9


@pytest.fixture
def outcome(start, tmp_path):
    """outcome(command) returns the exit status, what was printed, and the peak of resident memory."""
    def run_measured(command, **options):
        process = start(f"{command} --t-end 0.01 --snapshot-every 0", tmp_path, **options)
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        return os.waitstatus_to_exitcode(status), printed, 1024 * usage.ru_maxrss

    return run_measured


@pytest.mark.parametrize("problem", [
    "accretion_disc --cells 512,192", "accretion_disc --cells 512,192 --local-steps off",
    "magnetised_torus --cells 128,40,40",
])
def test_the_estimate_is_near_the_memory_that_is_used(outcome, problem):
    """It is the solver's alone. The program and its libraries take 20 MB on the smallest grid."""
    estimate = needed(outcome(f"{problem} --steps 0", **limited(resource.RLIMIT_DATA, 1.5e7))[1])
    status, _, peak = outcome(f"{problem} --steps 0")
    assert status == 0 and estimate == pytest.approx(peak - 2e7, rel=0.1)


@pytest.mark.parametrize("command", ["accretion_disc --cells 64,256", "magnetised_torus --cells 32,32,32"])
def test_a_run_that_is_not_refused_has_room_for_its_averages_and_files(outcome, command):
    """The limit is raised to each need that a refusal names: the block's, its shells' and the run's."""
    limit = 1.5e7
    for _ in range(8):
        status, printed, _ = outcome(f"{command} --average-from 0 --steps 4", **limited(resource.RLIMIT_DATA, limit))
        if status != 2:
            break
        limit = 1.01 * needed(printed)
    assert status == 0 and limit > 1.5e7, printed
