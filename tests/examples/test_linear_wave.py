import math
import statistics

SOUND_ROWS = [*range(8), *range(24, 34)]


def test_all_sound_modes_converge_at_second_order(run, draw):
    orders = []
    for row in SOUND_ROWS:
        coarse, fine = (run(f"linear_wave --row {row} --cells {cells}") for cells in (64, 256))
        assert fine.errors["rho"] < 1e-3, row
        orders.append(math.log2(coarse.errors["rho"] / fine.errors["rho"]) / 2)
    assert statistics.median(orders) > 1.8
    draw(fine)


def test_a_magnetised_mode_is_refused(refused):
    assert "host_mhd" in refused("linear_wave --row 8")
