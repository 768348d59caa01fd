"""Reads, plots and exports the output of m1rad. `python3 -m m1rad_plot DIR` draws an example's figure."""

from .iharm import write_iharm
from .output import Output, Snapshot, read_table
from .yt_dataset import to_yt

__all__ = ["Output", "Snapshot", "read_table", "to_yt", "write_iharm"]
