"""Snapshots in yt."""

import shutil
import sys

import h5py
import numpy as np
import pytest
import yt
from made_up import boyer_lindquist, charged_hole, kerr_schild, made_up

from m1rad_plot import Snapshot, to_yt
from m1rad_plot.programs import ROOT

C, GM_SUN, K_OVER_MP = 2.99792458e10, 1.3271244e26, 8.254399e7
OLD = ROOT / "tests" / "frozen" / "1.0"


def mass_in_the_books(out):
    """What the solver began with, which the summary gives as a ratio, and all that its ledger has seen come."""
    with h5py.File(out.folder / "final.h5") as file:
        gains = file.attrs["budgets"][::2]
    return gains[0] / out.summary["added_mass_fraction"] + gains.sum()


def total_mass(dataset, unit="code_mass"):
    return float(dataset.all_data().quantities.total_mass()[0].to(unit))


def test_the_runs_mass_comes_back_in_grams(run):
    out = run("radiative_torus --cells 32,24 --steps 30 --mass 7 --peak-density 1e-3")
    grams = mass_in_the_books(out) * 1e-3 * (7 * GM_SUN / C**2) ** 3
    assert total_mass(to_yt(out.snapshot()), "g") == pytest.approx(grams, rel=1e-11)


def test_the_runs_mass_comes_back_in_3d(run):
    out = run("magnetised_torus --cells 24,16,6 --steps 30")
    assert total_mass(to_yt(out.snapshot())) == pytest.approx(mass_in_the_books(out), rel=1e-11)


def test_a_radiating_torus_obeys_its_physics_in_cgs(run):
    """Its gas, with mu = 1/2, starts at the temperature of its light, in a ring around a hole without spin."""
    dataset = to_yt(run("radiative_torus --cells 96,48 --spin 0 --mass 7 --peak-density 1e-3 --t-end 1e-9").snapshot())
    cells = dataset.all_data()
    torus = cells["gas", "density"].to_value("g/cm**3") > 5e-4

    def inside(name, unit, kind="gas"):
        return cells[kind, name].to_value(unit)[torus]

    kelvin, E = inside("temperature", "K"), inside("comoving_radiation_energy_density", "erg/cm**3")
    assert inside("density", "g/cm**3").max() == pytest.approx(1e-3, rel=0.03)
    assert inside("pressure", "dyn/cm**2") == pytest.approx(2 * inside("density", "g/cm**3") * K_OVER_MP * kelvin, 1e-5)
    assert E == pytest.approx(7.565733e-15 * kelvin**4, rel=1e-5)
    v, W = inside("velocity_phi", "cm/s"), inside("lorentz_factor", "")
    assert inside("radiation_flux_phi", "erg/s/cm**2") == pytest.approx(4 / 3 * E * W**2 * v, rel=1e-5)
    peak = inside("density", "g/cm**3").argmax()
    assert v[peak] == pytest.approx(np.sqrt(7 * GM_SUN / inside("r", "cm", "index")[peak]), rel=0.05)
    assert dataset.current_time.to_value("s") / 1e-9 == pytest.approx(7 * GM_SUN / C**3)


def test_a_magnetised_torus_keeps_its_beta_in_units_of_ones_choice(run):
    snapshot = run("magnetised_torus --cells 48 --steps 0 --beta 30").snapshot()
    dataset = to_yt(snapshot, solar_masses=4e6, density=1e-15)
    cells = dataset.all_data()
    pressure, magnetic = (cells["gas", name].to_value("dyn/cm**2") for name in ("pressure", "magnetic_pressure"))
    assert pressure.max() / magnetic.max() == pytest.approx(30, rel=0.05)
    # The gas moves across the field, which is then stronger by W for the ZAMO; the hole's drag adds a little.
    at = magnetic.argmax()
    gauss = cells["gas", "magnetic_field_strength"].to_value("gauss")[at]
    assert gauss**2 / (8 * np.pi) == pytest.approx(magnetic[at] * float(cells["gas", "lorentz_factor"][at])**2, 0.08)
    assert float(cells["gas", "plasma_beta"][at]) == pytest.approx(pressure[at] / magnetic[at])
    assert dataset.domain_right_edge[0].to_value("cm") == pytest.approx(50 * 4e6 * GM_SUN / C**2)
    assert dataset.gamma == 4 / 3


def test_a_slice_shows_the_torus_where_it_is(run):
    """The peak lies on the equator at r = 12, and the inner edge at r = 6."""
    dataset = to_yt(run("magnetised_torus --cells 64 --steps 0").snapshot())
    image = yt.SlicePlot(dataset, "phi", ("gas", "density")).frb["gas", "density"].d
    R, z = np.meshgrid(np.linspace(0, 50, image.shape[1]), np.linspace(-50, 50, image.shape[0]))
    assert (R[image > 0.98].mean(), z[image > 0.98].mean()) == pytest.approx((12, 0), abs=0.4)
    assert R[image > 1e-3].min() == pytest.approx(6, abs=0.5)


def test_a_tube_has_the_mass_of_its_two_states(run):
    tube = run("hydro_shock_tube --left 3,1,0.75 --right 1,1,0 --half-width 2 --cells 20 --steps 0")
    dataset = to_yt(tube.snapshot())
    assert total_mass(dataset) == pytest.approx(2 * 3 * 1.25 + 2 * 1)
    assert dataset.point([-1.1, 0, 0])["gas", "velocity_x"].to_value("cm/s") == pytest.approx(0.6 * C)


def test_a_cylinder_keeps_its_axes_and_its_tracer(tmp_path):
    snapshot = made_up(tmp_path / "a.h5", (8, 6, 4), lambda x, y, z: (1 + x + x * x, 2 + 3 * y, z - 5),
                       lambda R, phi, z: np.diag([-1, 1, R**2, 1]), "cylindrical",
                       uy=lambda R, phi, z: 0.75, dye=lambda R, phi, z: phi * z)
    dataset = to_yt(snapshot)
    cells = dataset.all_data()
    assert cells["gas", "dye"].d == pytest.approx(cells["index", "theta"].d * cells["index", "z"].d)
    assert cells["gas", "velocity_theta"].d == pytest.approx(0.6)
    assert total_mass(dataset) == pytest.approx(1.25 * 3 * (9 - 1) / 2, rel=3e-3)


def test_files_of_release_1_open_whole():
    snapshot = Snapshot(OLD / "snapshot.h5")
    cells = to_yt(snapshot).all_data()
    assert len(cells.ds.field_list) >= len(snapshot.fields)
    assert cells["gas", "density"].to_value("g/cm**3") / 1e-6 == pytest.approx(snapshot["rho"].ravel())
    # Its grid is uniform in ln r from 1.3 to 12 and in theta to the equator, with a radian of phi. The spin is 0.9.
    r, theta = snapshot["r"], snapshot["theta"]
    sigma = r**2 + (0.9 * np.cos(theta)) ** 2
    volume = np.sqrt(sigma * (sigma + 2 * r)) * np.sin(theta) * r * np.log(12 / 1.3) / 12 * np.pi / 12
    assert cells["gas", "proper_volume"].to_value("code_length**3") == pytest.approx(volume.ravel(), rel=2e-3)

    tube = ROOT / "tests" / "runs" / "format_1.h5"
    with h5py.File(tube) as file:
        D = file["restart/values"][..., file.attrs["restart_variables"].split(b",").index(b"D")]
    assert total_mass(to_yt(Snapshot(tube))) == pytest.approx(D.sum() * 40 / 16)


def test_flat_volumes_in_a_curved_space_come_with_a_warning(tmp_path):
    snapshot = made_up(tmp_path / "a.h5", (30, 30, 1), lambda x, y, z: (3 + x, np.pi * y, z), charged_hole)
    with pytest.warns(UserWarning, match="no proper volumes"):
        assert total_mass(to_yt(snapshot)) == pytest.approx(2 * (4**3 - 3**3) / 3, rel=1e-3)


def test_volumes_around_a_schwarzschild_hole_are_estimated(tmp_path):
    snapshot = made_up(tmp_path / "a.h5", (30, 30, 1), lambda x, y, z: (3 + x, np.pi * y, z),
                       lambda r, theta, phi: boyer_lindquist(0, r, theta))
    r = np.linspace(3, 4, 10001)
    assert total_mass(to_yt(snapshot)) == pytest.approx(2 * np.mean(r**2 / np.sqrt(1 - 2 / r)), rel=1e-3)


def test_what_yt_cannot_hold_is_refused(tmp_path):
    for place, cause in [(lambda x, y, z: (3 + x + y, 1 + y, z), "not a product of three axes: r varies"),
                         (lambda x, y, z: (3 + x, 2 - y, z), "theta does not rise")]:
        with pytest.raises(ValueError, match=cause):
            to_yt(made_up(tmp_path / "a.h5", (4, 4, 1), place, lambda r, theta, phi: kerr_schild(0, r, theta)))
    with pytest.raises(ValueError, match="checkpoint of a mapped grid.*--steps 20"):
        to_yt(Snapshot(OLD / "checkpoint.h5"))


def test_bad_units_are_refused(tmp_path):
    with pytest.raises(ValueError, match="units of its own"):
        to_yt(Snapshot(OLD / "snapshot.h5"), solar_masses=1, density=1)
    with h5py.File(shutil.copyfile(OLD / "snapshot.h5", tmp_path / "a.h5"), "r+") as file:
        file["units"].attrs.clear()
    for units in [{"density": 1}, {"solar_masses": 0, "density": 1}, {"solar_masses": 1, "density": np.nan}]:
        with pytest.raises(ValueError, match="both must be positive"):
            to_yt(Snapshot(tmp_path / "a.h5"), **units)


def test_without_yt_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "yt", None)
    with pytest.raises(ModuleNotFoundError, match="pip install yt"):
        to_yt(Snapshot(OLD / "snapshot.h5"))
