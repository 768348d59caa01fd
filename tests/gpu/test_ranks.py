"""Halos between ranks whose state is on a device."""

from m1rad_plot.programs import program


def test_ranks_on_devices_agree_with_the_cpu(launch):
    process = launch([program("bondi").parents[1] / "tests" / "gpu" / "test_gpu", "[ranks]"], ranks=2)
    printed = process.communicate(timeout=600)[0]
    assert process.returncode == 0 and printed.count("All tests passed") == 2, printed
