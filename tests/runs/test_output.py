"""The files that a run writes, as other programs read them."""

import re
import subprocess
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest

from m1rad_plot.programs import ROOT


def test_profile_and_snapshot_agree(run):
    out = run("radiative_shock_tube --cells 40 --t-end 3")
    profile, snapshot = out.table(), out.snapshot()
    assert list(profile) == ["x", "rho", "p", "ux", "Ehat", "Fhat"]
    assert np.array_equal(profile["x"], np.arange(-19.5, 20))
    assert all(np.array_equal(profile[name], snapshot[name.replace("Fhat", "Fhatx")]) for name in profile)
    assert (snapshot.time, snapshot.steps, 40) == tuple(out.summary[key] for key in ("time", "steps", "cells"))
    # The boost of isotropic pressure to the ZAMO frame.
    u, energy, flux = profile["ux"], profile["Ehat"], profile["Fhat"]
    assert snapshot["E"] == pytest.approx(energy * (1 + 4 / 3 * u**2) + 2 * u * np.hypot(1, u) * flux, rel=1e-12)


def test_a_curved_grid_is_drawn_where_it_lies(run):
    snapshot = run("radiative_torus --cells 24,16 --steps 1 --mass 10").snapshot()
    x, y, z = snapshot.nodes()
    r, theta = np.hypot(x, z), np.arctan2(abs(x), z)
    assert x.shape == (25, 17) and not y.any()
    assert np.all((r[:-1, 1:] < snapshot["r"]) & (snapshot["r"] < r[1:, 1:]))
    assert np.all((theta[1:, :-1] < snapshot["theta"]) & (snapshot["theta"] < theta[1:, 1:]))
    assert snapshot.units["length_cm"] == pytest.approx(1.4766e6, rel=1e-4)
    with h5py.File(snapshot.path) as file:
        ux, uy, uz = file["mesh/u"][0].T
    sine, cosine = np.sin(snapshot["theta"]), np.cos(snapshot["theta"])
    assert ux * sine + uz * cosine == pytest.approx(snapshot["ux"])
    assert uy == pytest.approx(snapshot["uz"])


@pytest.mark.parametrize("problem", ["hydro_shock_tube", "radiative_torus --cells 24,16", "thin_pulse --cells 6,5,4",
                                     "magnetised_torus --cells 24,16"])
def test_xdmf_describes_the_datasets(run, problem):
    folder = run(f"{problem} --steps 0").folder
    grid = ElementTree.parse(folder / "final.xdmf").find("Domain/Grid")
    with h5py.File(folder / "final.h5") as file:
        for item in grid.iter("DataItem"):
            name, dataset = item.text.split(":")
            assert name == "final.h5" and " ".join(map(str, file[dataset].shape)) == item.get("Dimensions")
        assert {attribute.get("Name") for attribute in grid.iter("Attribute")} >= set(file["fields"])
        assert grid.find("Topology").get("Dimensions") == " ".join(map(str, file["mesh/nodes"].shape[:3]))


def test_xdmf_has_the_magnetic_field_as_a_cartesian_vector(run):
    """The torus's first field circles along the contours of the density, in each meridional plane."""
    folder = run("magnetised_torus --cells 64,48,3 --spin 0 --steps 0").folder
    attribute = ElementTree.parse(folder / "final.xdmf").find("Domain/Grid/Attribute[@Name='B']")
    assert (attribute.get("AttributeType"), attribute.get("Center")) == ("Vector", "Cell")
    with h5py.File(folder / "final.h5") as file:
        B = file[attribute.find("DataItem").text.split(":")[1]][...]
        rho, r, theta, phi = (file["fields"][name][...] for name in ("rho", "r", "theta", "phi"))
    position = np.stack([r * np.sin(theta) * np.cos(phi), r * np.sin(theta) * np.sin(phi), r * np.cos(theta)], axis=-1)
    contour = (np.gradient(rho, axis=1)[..., None] * np.gradient(position, axis=2)
               - np.gradient(rho, axis=2)[..., None] * np.gradient(position, axis=1))
    B, contour = B[rho > 0.4], contour[rho > 0.4]
    assert np.median((B * contour).sum(axis=1) / np.linalg.norm(B, axis=1) / np.linalg.norm(contour, axis=1)) > 0.99


def test_volumes_are_proper(run):
    """Without spin, Kerr-Schild's slices have dV = 4 pi r^2 sqrt(1 + 2/r) dr. The grid ends at r = 1.3 and 1000."""
    with h5py.File(run("radiative_torus --cells 96,48 --spin 0 --steps 0").folder / "final.h5") as file:
        shells = file["mesh/volume"][0].sum(axis=0)
    edges = np.geomspace(1.3, 1000, 97)
    r = np.linspace(edges[:-1], edges[1:], 100)
    assert shells == pytest.approx((4 * np.pi * r**2 * np.sqrt(1 + 2 / r)).mean(axis=0) * np.diff(edges), rel=4e-3)


def test_a_users_text_stays_text(run, tmp_path):
    modes = tmp_path / "a \"b\" <c> &amp; 'd' \\n {} \t é.csv"
    modes.write_bytes((ROOT / "examples" / "reference" / "linear_waves.csv").read_bytes())
    out = run(["linear_wave", "--modes", modes, "--cells", "16", "--steps", "1"], folder=tmp_path / "x: y")
    information = {item.get("Name"): item.get("Value")
                   for item in ElementTree.parse(out.folder / "final.xdmf").iter("Information")}
    assert out.parameters["modes"] == out.snapshot().parameters["modes"] == information["modes"] == str(modes)


@pytest.mark.parametrize("example", sorted(source.stem for source in (ROOT / "examples").glob("*.cpp")
                                           if ".t_end" in source.read_text()))
def test_before_the_first_step_every_output_is_a_number(run, example):
    out = run(f"{example} --steps 0" + (" --cells 24" if "disc" in example or "torus" in example else ""))
    # Light that has not arrived has no centroid, and an exact energy of 0 no relative error.
    undefined = {"light_beam": {"centroid", "centroid_in_cells"}, "marshak_wave": {"energy"}}.get(example, set())
    assert set(re.findall(r'"(\w+)": null', (out.folder / "summary.json").read_text())) == undefined
    for name in out.summary["tables"]:
        assert np.isfinite(list(out.table(name).values())).all(), name
    snapshot = out.snapshot()
    assert [name for name in snapshot.fields if not np.isfinite(snapshot[name]).all()] == []


def test_the_script_lists_the_examples():
    listed = subprocess.run([ROOT / "examples" / "run"], capture_output=True, text=True, check=True).stdout
    assert all(source.stem in listed for source in (ROOT / "examples").glob("*.cpp"))
    assert subprocess.run([ROOT / "examples" / "run", "nothing"], capture_output=True).returncode == 2
