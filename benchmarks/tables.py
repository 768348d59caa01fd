"""Runs the benchmark programs and prints their results as Markdown tables. Each time is the best of several."""

from __future__ import annotations

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from math import log2
from operator import itemgetter
from pathlib import Path
from statistics import mean, median
from typing import Callable, Iterable, Sequence

Results = dict[str, dict[str, float]]

WORKLOADS = {"tube": "TUBE", "torus/128": "TORUS, 128²", "torus/512": "TORUS, 512²",
             "pulse/64": "PULSE, 64³", "pulse/160": "PULSE, 160³", "mhd": "MHD",
             "disc/128": "DISC, 128²", "disc/512": "DISC, 512²",
             "local/128": "DISC with local steps, 128²", "local/512": "DISC with local steps, 512²",
             "3d_mhd": "MHD, 64 × 32²", "3d_disc": "DISC, 64 × 32²", "3d_local": "DISC with local steps, 128 × 64²"}


def measured(program: Path, only: str, repeats: int, threads: int = 1, ranks: int = 1, core: int = -1) -> Results:
    """The counters of the fastest repetition of each benchmark whose name starts with `only`."""
    command = [str(program), f"--benchmark_filter=^{only}", f"--benchmark_repetitions={repeats}",
               "--benchmark_min_time=0.1"]
    environment = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                   "OMPI_MCA_rmaps_base_oversubscribe": "1", **os.environ, "OMP_NUM_THREADS": str(threads)}
    with tempfile.NamedTemporaryFile() as report:
        launch = [*command, f"--benchmark_out={report.name}"]
        if core >= 0:
            launch = ["taskset", "-c", str(core), *launch]
        if ranks > 1:  # the first rank alone writes the report
            launch = ["mpirun", "-n", "1", *launch, ":", "-n", str(ranks - 1), *command]
        done = subprocess.run(launch, env=environment, stdin=subprocess.DEVNULL, capture_output=True, text=True)
        if done.returncode != 0:
            sys.exit(f"{' '.join(launch)} failed:\n{done.stdout}{done.stderr}")
        runs = [run for run in json.load(report)["benchmarks"] if run["run_type"] == "iteration"]
    for run in runs:
        if run.get("error_occurred"):
            sys.exit(f"{run['name']}: {run['error_message']}")
    return {run["name"]: run for run in sorted(runs, key=lambda run: -run["real_time"])}


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
    print()


def nanoseconds(seconds: float) -> str:
    return f"{float(f'{1e9 * seconds:.3g}'):g} ns"


def workload_row(programs: Path, name: str) -> list[str]:
    """Two cores of a shared machine differ, and change. So a gain is the median of rounds, each of which times both:
    threads share their work and are set against the cores' mean, and ranks wait and are set against the slower."""
    def run(**team: int) -> dict[str, float]:
        return measured(programs / "workloads", name, 1, **team).popitem()[1]

    rate = itemgetter("zone_cycles_per_second")
    cores = sorted(os.sched_getaffinity(0))[:2]
    alone, threads, ranks = [], [], []
    for _ in range(3 if name.endswith(("512", "160", "3d_local")) else 9):
        each = [run(core=core) for core in cores]
        alone += each
        if name != "tube" and len(cores) == 2:
            threads.append(rate(run(threads=2)) / mean(map(rate, each)))
            if shutil.which("mpirun"):
                ranks.append(rate(run(ranks=2)) / min(map(rate, each)))
    return [WORKLOADS[name], f"{max(map(rate, alone)) / 1e6:.2f} million",
            *(f"{median(gains):.2f}" if gains else "" for gains in (threads, ranks)),
            f"{alone[0]['bytes_per_cell']:.0f}", f"{max(run['allocations'] for run in alone):.0f}"]


def print_workloads(programs: Path) -> None:
    print_table(["Workload", "Zone-cycles/s on one core", "Gain on 2 threads", "Gain on 2 ranks",
                 "Bytes a cell", "Allocations"],
                (workload_row(programs, name) for name in WORKLOADS))


def cost_row(programs: Path, name: str, variant: str = "sharp_") -> list[str]:
    """The cost is the median of rounds, each of which times both schemes."""
    rounds = [[measured(programs / "workloads", prefix + name, 1).popitem()[1] for prefix in ("", variant)]
              for _ in range(7)]
    cost = median(default["zone_cycles_per_second"] / sharp["zone_cycles_per_second"] for default, sharp in rounds)
    return [WORKLOADS[name], f"{cost:.2f}", f"{rounds[0][1]['bytes_per_cell']:.0f}"]


def print_sharp(programs: Path) -> None:
    print_table(["Workload", "Cost of a sharp step over the default's", "Bytes a cell"],
                (cost_row(programs, name) for name in ("tube", "torus/128", "pulse/64", "mhd", "disc/128")))


def print_ordinates(programs: Path) -> None:
    print_table(["Workload", "Cost of a step with 86 ordinates over M1's", "Bytes a cell"],
                [cost_row(programs, "disc/128", "ordinates_")])


def times_per_cell(results: Results) -> dict[str, list[float]]:
    """From names KIND/WHAT/scalar and KIND/WHAT/pack, the two times of each WHAT."""
    pairs = sorted({name.rsplit("/", 1)[0] for name in results})
    return {pair.split("/")[1]: [results[f"{pair}/{path}"]["per_cell"] for path in ("scalar", "pack")]
            for pair in pairs}


def print_times(title: str, times: dict[str, list[float]]) -> None:
    print_table([title, "Scalar", "Pack"], ([name, *map(nanoseconds, pair)] for name, pair in times.items()))


def print_cells(programs: Path) -> None:
    times = times_per_cell(measured(programs / "exchange", "cells", 5))
    print_times("CELLS", {**times, "mean": [mean(path) for path in zip(*times.values())]})


def print_kernels(programs: Path) -> None:
    exchange = times_per_cell(measured(programs / "exchange", "exchange", 5))
    print_times("Kernel", {**times_per_cell(measured(programs / "kernels", "kernel", 5)),
                           **{f"exchange, as in the {name}": pair for name, pair in exchange.items()}})


def print_limits(programs: Path) -> None:
    print_table(["Instruction", "Lanes", "Time"],
                ([name.split("/")[1], f"{run['lanes']:.0f}", nanoseconds(run["per_instruction"])]
                 for name, run in sorted(measured(programs / "limits", "throughput", 5).items())))


def modelled_efficiency(traffic: dict[str, float], cells: float, ranks: int) -> float:
    """The model of docs/clusters.md, for a shell of so many cells in cubes."""
    side = (cells / ranks) ** (1 / 3)
    work = 0.9e-6 * side ** 3
    sent = 6 / 5 * traffic["bytes"] * ((side + 4) / (traffic["side"] + 4)) ** 2
    latency = 1e-6 * 6 / 5 * traffic["messages"] + 5e-6 * traffic["waits"]
    return float(work / (work + latency + sent / 1e9 + traffic["reductions"] * (5e-6 + 3e-6 * log2(ranks))))


def print_scaling(programs: Path) -> None:
    if not shutil.which("mpirun"):
        return
    traffic = measured(programs / "halo", "messages", 1, ranks=8).popitem()[1]
    names = ["side", "messages", "bytes", "waits", "reductions"]
    print_table(names, [[f"{traffic[name]:.0f}" for name in names]])
    teams = [100, 1000, 3000, 10000]
    print_table(["Grid", *(f"{ranks:,} ranks" for ranks in teams)],
                ([f"{n} × {n // 2}²", *(f"{modelled_efficiency(traffic, 0.11 * n ** 3 / 4, ranks):.0%}"
                                        for ranks in teams)] for n in (256, 512, 1024)))


TABLES: dict[str, Callable[[Path], None]] = {
    "workloads": print_workloads, "sharp": print_sharp, "ordinates": print_ordinates, "cells": print_cells,
    "kernels": print_kernels, "limits": print_limits, "scaling": print_scaling}


def main() -> None:
    parser = argparse.ArgumentParser(prog="benchmarks/run", description=__doc__)
    parser.add_argument("--programs", type=Path, required=True, help="the folder of the built benchmarks")
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"of {', '.join(TABLES)}; all if none is named")
    options = parser.parse_args()
    for name in options.tables:
        if name not in TABLES:
            parser.error(f"there is no table '{name}': choose from {', '.join(TABLES)}")
    for name in options.tables or TABLES:
        TABLES[name](options.programs)


if __name__ == "__main__":
    main()
