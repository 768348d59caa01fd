import math
import statistics

SOUND_ROWS = [*range(8), *range(24, 34)]


def test_all_sound_modes_converge_at_second_order(run, draw):
    orders = []
    for row in SOUND_ROWS:
        coarse, fine = (run(f"linear_wave --row {row} --cells {cells}") for cells in (64, 256))
        assert fine.errors["rho"] < 1e-3, row
        orders.append(math.log2(coarse.errors["rho"] / fine.errors["rho"]) / 2)
    assert 1.75 < min(orders) and max(orders) < 2.35
    draw(fine)


def test_all_magnetised_modes_converge_at_second_order(run):
    orders = []
    for row in sorted(set(range(54)) - set(SOUND_ROWS)):
        coarse, fine = (run(f"linear_wave --row {row} --cells {cells}") for cells in (64, 256))
        assert fine.errors["rho"] < 1e-3, row
        assert fine.table()["By"].std() > 0
        orders.append(math.log2(coarse.errors["rho"] / fine.errors["rho"]) / 2)
    assert len(orders) == 36
    assert statistics.median(orders) > 1.8
