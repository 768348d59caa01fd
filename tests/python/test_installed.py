"""The package as pip installs it, away from the source tree, and docs/analysis.md followed with it."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from m1rad_plot.programs import ROOT


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A folder with the installed package. pip gets a copy, since it builds in the folder that it is given."""
    folder = tmp_path_factory.mktemp("installed")
    source = shutil.copytree(ROOT / "examples", folder / "source", ignore=shutil.ignore_patterns("build", "*.egg-info"))
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-deps", "--no-compile",
                    "--no-build-isolation", "--target", folder / "site", source], check=True)
    shutil.rmtree(source)
    return folder / "site"


@pytest.fixture
def shell(site, tmp_path):
    """shell(command) runs it in an empty folder, requires an exit status, and returns what it printed."""
    environment = {**os.environ, "PYTHONPATH": str(site), "MPLBACKEND": "agg",
                   "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}

    def printed_by(command, status=0):
        done = subprocess.run(["sh", "-ec", command], cwd=tmp_path, env=environment, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=300)
        assert done.returncode == status, done.stdout
        return done.stdout

    return printed_by


def test_it_has_the_librarys_version_and_every_module(site):
    header = (ROOT / "include" / "m1rad" / "version.hpp").read_text(encoding="utf-8")
    version = ".".join(re.findall(r"#define M1RAD_VERSION_[A-Z]+ (\d+)$", header, re.M))
    assert {path.name for path in site.iterdir()} == {"m1rad_plot", f"m1rad_plot-{version}.dist-info"}
    assert ({path.relative_to(site) for path in site.glob("m1rad_plot/**/*.py")}
            == {path.relative_to(ROOT / "examples") for path in ROOT.glob("examples/m1rad_plot/**/*.py")})


@pytest.mark.parametrize("example", ["bondi", "light_beam"])
def test_it_draws_the_figures_that_need_reference_tables(shell, run, example):
    folder = run(f"{example} --cells 32 --steps 1").folder
    shell(f"python3 -m m1rad_plot {folder.name}")
    assert (folder / f"{example}.png").read_bytes().startswith(b"\x89PNG")


def test_the_gallery_asks_for_the_source_tree(shell):
    assert "needs the source tree" in shell("python3 -m m1rad_plot.gallery", status=2)


def test_the_page_on_analysis_runs(shell, run, tmp_path):
    for example in ("radiative_torus", "magnetised_torus"):
        run(f"{example} --cells 24,16 --steps 2", folder=tmp_path / "output" / example)
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", (ROOT / "docs" / "analysis.md").read_text("utf-8"), re.M | re.S)
    assert {language for language, _ in blocks} == {"python", "sh"}
    shell("".join(code for language, code in blocks if language == "sh"))
    (tmp_path / "dump.h5").unlink()
    (tmp_path / "page.py").write_text("".join(code for language, code in blocks if language == "python"), "utf-8")
    shell("python3 page.py")
    assert (tmp_path / "temperature.png").is_file() and (tmp_path / "dump.h5").is_file()
