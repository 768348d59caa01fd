"""docs/tutorial.md, followed in an empty folder."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from m1rad_plot import Snapshot
from m1rad_plot.programs import ROOT


def radius_after_fall(start, time):
    """Of a particle dropped from rest in the Schwarzschild metric: dr/dt = -A sqrt(1 - A/A0), A = 1 - 2/r."""
    root = np.linspace(1e-6, np.sqrt(start - 3), 10000)
    r = start - root**2
    A = 1 - 2 / r
    times = np.cumsum(2 * root / (A * np.sqrt(1 - A / (1 - 2 / start)))) * (root[1] - root[0])
    return np.interp(time, times, r)


def test_the_tutorial_builds_runs_restarts_and_plots(tmp_path):
    environment = {**os.environ, "M1RAD": str(ROOT), "MPLBACKEND": "agg", "PYTHONDONTWRITEBYTECODE": "1",
                   "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    page = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    printed = ""
    for name, code in re.findall(r"(?:Save this as `([^`]+)`:\n\n)?^```\w+\n(.*?)^```", page, re.M | re.S):
        if name:
            (tmp_path / name).write_text(code, encoding="utf-8")
            continue
        done = subprocess.run(["sh", "-ec", code], cwd=tmp_path, env=environment, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=900)
        assert done.returncode == 0, done.stdout
        printed += done.stdout

    for folder, time in [("early", 40), ("late", 90)]:
        snapshot = Snapshot(tmp_path / folder / "final.h5")
        assert snapshot.time == time
        r, mass = snapshot["r"], snapshot["rho"] * snapshot["r"] ** 3
        assert 20 - np.average(r, weights=mass) == pytest.approx(20 - radius_after_fall(20, time), rel=0.2)
    luminosities = [float(text) for text in re.findall(r"L = (\S+) L_Edd", printed)]
    assert len(luminosities) == 2 and all(0 < value < 1 for value in luminosities)
    assert (tmp_path / "shell.png").read_bytes().startswith(b"\x89PNG")

    # The problem's own file compiles no pass.
    problem, solver = (subprocess.check_output(["nm", "-C", *tmp_path.glob(f"build/**/shell.dir/{name}.cpp.o")])
                       for name in ("shell", "solver"))
    assert b"PassesOf" in solver and b"PassesOf" not in problem

    # The program does read its restart file.
    backward = subprocess.run([tmp_path / "build" / "shell", "back", "20", "early/checkpoint.h5"], cwd=tmp_path,
                              text=True, capture_output=True, timeout=900)
    assert backward.returncode == 1 and "starts at t = 40" in backward.stderr
