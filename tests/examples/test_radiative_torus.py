import numpy as np
import pytest

from m1rad_plot import Output
from m1rad_plot.programs import ROOT


@pytest.mark.parametrize("options", ["", "--compton", "--spin -0.5 --mass 1e6 --peak-density 1e-6"])
def test_the_torus_holds_and_its_budgets_close(run, draw, options):
    start = run(f"radiative_torus --cells 40,40 --steps 1 {options}").snapshot()
    out = run(f"radiative_torus --cells 40,40 --t-end 25 {options}")
    assert out.errors["mass_budget"] < 1e-10
    assert out.errors["energy_budget"] < 1e-10
    assert out.repairs["approximate_exchange"] == 0
    core = start["rho"] > 0.3
    assert np.abs(out.snapshot()["rho"][core] / start["rho"][core] - 1).mean() < 0.1
    assert start["r"].flat[start["rho"].argmax()] == pytest.approx(20, rel=0.1)
    assert out.table("history")["mdot"][-1] > 0
    draw(out)


def test_repairs_make_little_beside_the_light_and_are_booked_by_kind(finish):
    folder, printed = finish("radiative_torus --cells 40 --t-end 1500", 0)
    out = Output(folder)
    assert out.summary["repairs_over_radiated"] < 0.1
    assert "warning" not in printed
    for kind in ("first_order", "entropy_fallback", "energy_repaired", "borrowed_heat", "limited_source"):
        assert out.repairs[kind] > 0
    made = out.summary["added_by"].values()
    assert sum(m["gas_energy"] + m["radiation_energy"] for m in made) == pytest.approx(out.summary["added"]["energy"])
    assert 0 < out.summary["added_outside"]["floor"]["mass"] < out.summary["added_by"]["floor"]["mass"]


def test_a_run_warns_while_repairs_outweigh_its_light(finish):
    assert "warning: repairs have made" in finish("radiative_torus --cells 24 --t-end 5", 0)[1]


def test_the_python_of_the_manual(run, tmp_path, monkeypatch):
    run("radiative_torus --cells 32 --t-end 5", folder=tmp_path / "output" / "radiative_torus")
    monkeypatch.chdir(tmp_path)
    names = {}
    exec((ROOT / "docs" / "analysis.md").read_text().split("```python")[1].split("```")[0], names)
    assert 1e7 < names["kelvin"].flat[names["snapshot"]["rho"].argmax()] < 1e9
    assert names["x"].shape == (33, 33)
    assert names["history"]["time"][-1] == 5
