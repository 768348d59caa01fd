"""Reads and plots the output of m1rad. `python3 -m m1rad_plot DIR` draws an example's figure."""

from .output import Output, Snapshot, read_table

__all__ = ["Output", "Snapshot", "read_table"]
