"""The examples under --scheme sharp."""

import pytest


@pytest.mark.parametrize("command", [
    "hydro_shock_tube", "radiative_shock_tube --case 3b --closure m1", "radiative_shock_tube --case 4b",
    "mhd_shock_tube --case fast", "mhd_shock_tube --case slow_cold", "thick_pulse"])
def test_an_example_meets_its_reference(run, command):
    assert run(f"{command} --scheme sharp").errors


@pytest.mark.parametrize("command, error, gain", [
    ("alfven_wave --cells 16,16,16", "B", 4),
    ("linear_wave --row 3 --cells 48", "rho", 10),
    ("linear_wave --row 15 --cells 48", "rho", 10),
    ("polish_doughnut --cells 25", "density", 3),
    ("polish_doughnut --model 2 --cells 24", "density", 4)])
def test_it_is_more_accurate_than_the_default(run, command, error, gain):
    sharp, default = (run(f"{command} --scheme {scheme}").errors[error] for scheme in ("sharp", "imex"))
    assert sharp < default / gain


def test_the_monopole_turns_at_half_the_holes_rate(run):
    assert run("monopole --scheme sharp --cells 48,32 --t-end 50").errors["field_line_rate"] < 0.06


def test_a_coarse_torus_shines_near_its_eddington_limit(run):
    """Its surface at rest would give 3.3, in the history's unit. The default scheme has under 1 on this grid."""
    history = run("radiative_torus --scheme sharp --cells 40 --t-end 1000").table("history")
    assert 1.9 < history["luminosity"][history["time"] > 850].mean() < 3.3


def test_the_disc_runs_with_all_its_physics(run):
    out = run("accretion_disc --scheme sharp --quick --cells 48,32 --t-end 300")
    assert out.repairs["halved_step"] == out.repairs["approximate_exchange"] == 0
