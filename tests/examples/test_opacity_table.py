"""opacity_table on its own file, and on the samples, whose means are two power laws."""

import pytest

TABLES = "tests/io/tables"


def test_the_default_table_is_thomson_and_kramers(run, draw):
    out = run("opacity_table")
    assert out.summary["rosseland"] == pytest.approx(0.34 + 1e24 * 1e-6 * 1e5**-3.5, rel=2e-3)
    draw(out)


@pytest.mark.parametrize("options", [f"{TABLES}/opal.txt --table 112",
                                     f"{TABLES}/matrix.txt --log-T {TABLES}/log_T.txt --log-R {TABLES}/log_R.txt"])
def test_a_table_with_one_mean(run, options):
    summary = run(f"opacity_table {options} --at 4,1e7").summary
    assert (summary["rosseland"], summary["outside_table"]) == (pytest.approx(20), 0)
    assert "planck" not in summary


def test_a_table_with_both_means_is_held_beyond_its_edge(run, draw):
    out = run(f"opacity_table {TABLES}/zhu.txt --at 1,1e5")
    assert [out.summary[name] for name in ("rosseland", "planck", "outside_table")] == pytest.approx([100, 1e5, 1])
    grid = out.table("opacity_map")
    assert grid["planck"] == pytest.approx(1e17 * grid["rho"] / grid["T"]**2)
    assert (grid["rho"].min(), grid["T"].max()) == pytest.approx((1e-8, 1e6))
    draw(out)


def test_the_error_names_the_option_that_is_lacking(refused):
    assert "--table" in refused(f"opacity_table {TABLES}/opal.txt")
    assert "--log-R" in refused(f"opacity_table {TABLES}/matrix.txt")
