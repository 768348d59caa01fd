"""Short slices of the magnetised torus."""

import h5py
import numpy as np
import pytest


def test_starts_at_its_beta_with_field_lines_along_the_density(run):
    final = run("magnetised_torus --cells 64 --steps 1").snapshot()
    u, B = (np.array([final[f"{name}{axis}"] for axis in "xyz"]) for name in "uB")
    b2 = ((B * B).sum(axis=0) + (u * B).sum(axis=0) ** 2) / (1 + (u * u).sum(axis=0))
    assert 2 * final["p"].max() / b2.max() == pytest.approx(100, rel=0.04)
    flux = final.flux_function()[:-1, :-1] + final.flux_function()[1:, 1:]
    assert np.abs(flux / flux.max() - np.maximum(final["rho"] - 0.2, 0) / 0.8).max() < 0.1


def test_winds_up_its_field_and_accretes(run, draw):
    out = run("magnetised_torus --cells 48 --t-end 600")
    history = out.table("history")
    assert history["magnetic_energy"].max() > 30 * history["magnetic_energy"][0]
    assert history["mdot"][-20:].mean() > 0.01
    assert 1 < history["ldot"][-20:].mean() / history["mdot"][-20:].mean() < 2.2
    assert out.repairs["halved_step"] == 0
    draw(out)


def test_runs_in_3d(run, draw):
    out = run("magnetised_torus --cells 24,16,8 --t-end 30")
    assert out.errors["divergence"] < 1e-13
    assert out.snapshot()["Bz"].std(axis=2).max() > 0
    draw(out)


def test_a_tilted_torus_turns_about_its_own_axis_and_carries_its_loop(run):
    final = run("magnetised_torus --spin 0 --tilt 60 --cells 24,16,32 --polar-coarsening on --t-end 10").snapshot()
    theta, phi = final["theta"], final["phi"]
    weight = final["rho"] * final["r"] ** 4 * np.sin(theta)
    turning = [-final["uy"] * np.sin(phi) - final["uz"] * np.cos(theta) * np.cos(phi), final["uz"] * np.sin(theta)]
    assert np.degrees(np.arctan2(*((weight * part).sum() for part in turning))) == pytest.approx(60, abs=1)
    height = np.sin(np.pi / 3) * np.sin(theta) * np.cos(phi) + np.cos(np.pi / 3) * np.cos(theta)
    field = sum(final[f"B{axis}"] ** 2 for axis in "xyz")
    assert np.average(height ** 2, weights=field) < 0.05


def test_the_arresting_loop_has_the_flux_to_arrest(run, draw):
    """A black hole that swallows a tenth of the torus in 10,000 M holds Phi = 56 sqrt(Mdot / 4 pi)."""
    out = run("magnetised_torus --field mad --spin 0.9 --cells 48,24,8 --t-end 50")
    final = out.snapshot()
    with h5py.File(out.folder / "final.h5") as file:
        mass = (file["mesh/volume"][...] * file["fields/rho"][...]).sum()
    assert 2 * np.pi * np.abs(final.flux_function()).max() > 56 * np.sqrt(0.1 * mass / 1e4 / (4 * np.pi))
    assert final.phi_average()["rho"] == pytest.approx(final["rho"].mean(axis=2))
    assert np.array_equal(final.plane(-1)["rho"], final["rho"][:, :, 7])
    draw(out)


def test_a_spin_that_has_no_such_torus_is_named(refused):
    assert "with spin -0.3 there is no torus" in refused("magnetised_torus --spin=-0.3")
