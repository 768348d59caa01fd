"""Short slices of the magnetised torus."""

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


def test_a_spin_that_has_no_such_torus_is_named(refused):
    assert "with spin -0.3 there is no torus" in refused("magnetised_torus --spin=-0.3")
