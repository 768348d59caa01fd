import pytest


def test_the_front_takes_in_its_energy_on_20_cells_and_converges(run, draw):
    runs = [run(f"marshak_wave --cells {cells}") for cells in (20, 40, 80)]
    assert runs[0].summary["exact_energy"] == pytest.approx(0.03893, rel=2e-3)  # from a separate integration
    # The reference leaves out the drop in T over the first mean free path, 2.3% of the front's depth.
    assert all(out.errors["energy"] < 0.03 for out in runs)
    assert runs[2].errors["front"] < 0.005
    draw(*runs)
