"""Fixtures that run the built examples."""

import os
import shlex
import subprocess
from itertools import count

import pytest

from m1rad_plot import Output
from m1rad_plot.figures import save_figure
from m1rad_plot.programs import ROOT, program

# Open MPI: also as root, with more ranks than cores, and on shared memory alone.
MPI_SETTINGS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",  # Open MPI 5
    "PRTE_MCA_hwloc_default_binding_policy": "none",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_oob_tcp_if_include": "lo",
}


@pytest.fixture
def launch():
    """launch([program, arguments...], ranks, threads) returns a process that does not outlive the test."""
    started = []

    def launch_program(words, ranks=1, threads=1, cwd=ROOT, **options):
        launcher = []
        if ranks > 1:
            launcher = [os.environ.get("M1RAD_MPIEXEC") or pytest.skip("built without MPI"), "-n", str(ranks)]
        environment = {**os.environ, **MPI_SETTINGS, "OMP_NUM_THREADS": str(threads), "OMP_WAIT_POLICY": "passive"}
        started.append(subprocess.Popen(
            [*launcher, *words], cwd=cwd, env=environment, text=True, errors="replace",
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options))
        return started[-1]

    yield launch_program
    for process in started:
        process.terminate()
        try:
            process.wait(timeout=20)
        except subprocess.TimeoutExpired:
            process.kill()


@pytest.fixture
def start(launch):
    """start("NAME options", folder, ranks, threads) starts an example and returns its process."""
    def start_example(command, folder, **options):
        name, *arguments = shlex.split(command) if isinstance(command, str) else command
        return launch([program(name), "--output", folder, *arguments], **options)

    return start_example


@pytest.fixture
def on_ranks(launch, tmp_path):
    """on_ranks(ranks, "NAME words") runs tests/mpi/NAME.cpp, and returns its status and what it printed."""
    def run_program(ranks, command, seconds=120):
        name, *words = command.split()
        process = launch([program(name).parents[1] / "tests" / "mpi" / name, *words], ranks=ranks, cwd=tmp_path)
        printed = process.communicate(timeout=seconds)[0]
        return process.returncode, printed

    return run_program


@pytest.fixture
def finish(start, tmp_path):
    """Runs an example to its end, requires an exit status, and returns its folder and what it printed."""
    numbers = count()

    def finish_example(command, status, folder=None, **options):
        folder = folder or tmp_path / f"run{next(numbers)}"
        process = start(command, folder, **options)
        printed = process.communicate(timeout=900)[0]
        assert process.returncode == status, printed
        return folder, printed

    return finish_example


@pytest.fixture
def run(finish):
    """run("NAME options") requires exit 0 and returns the Output. It takes status, folder, ranks and threads."""
    return lambda command, status=0, **options: Output(finish(command, status, **options)[0])


@pytest.fixture
def refused(finish):
    """refused("NAME options") requires exit 2 and returns the message."""
    return lambda command, status=2, **options: finish(command, status, **options)[1]


@pytest.fixture
def draw(tmp_path):
    """draw(output, ...) draws the figure of some runs, and so checks that it can be drawn."""
    return lambda *runs: save_figure(list(runs), tmp_path / "figure.png")
