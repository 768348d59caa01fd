"""Readers of snapshots, tables and output folders. docs/formats.md describes the files."""

from __future__ import annotations

import csv
import json
from pathlib import Path
from typing import Any

import h5py
import numpy as np

FORMAT_VERSION = 1


def read_table(path: Path | str) -> dict[str, np.ndarray]:
    """The columns of a CSV file by name; numbers wherever a whole column holds numbers."""
    with open(path, encoding="utf-8", newline="") as file:
        names, *rows = csv.reader(line for line in file if not line.startswith("#"))

    def column(index: int) -> np.ndarray:
        text = np.array([row[index] for row in rows], dtype=str)
        try:
            return text.astype(float)
        except ValueError:
            return text

    return {name: column(index) for index, name in enumerate(names)}


def _opened(path: Path) -> h5py.File:
    """A snapshot or checkpoint, in a format that this release reads."""
    open(path, "rb").close()  # for the system's own word on a file that cannot be read
    if not h5py.is_hdf5(path):
        raise OSError(f"{path} is not a snapshot: it is not an HDF5 file")
    try:
        file = h5py.File(path)
    except OSError as error:
        raise OSError(f"{path} is truncated, damaged or in use: {error}") from None
    name, version = file.attrs.get("format"), file.attrs.get("format_version")
    if not isinstance(name, bytes) or name != b"m1rad":
        file.close()
        raise ValueError(f"{path} is an HDF5 file, but not one of m1rad's")
    if version != FORMAT_VERSION:
        file.close()
        raise ValueError(f"{path} has format version {version}; this release reads versions up to {FORMAT_VERSION}")
    return file


class Snapshot:
    """One HDF5 snapshot. Arrays are indexed [i, j, k], without the directions of one cell.

    A checkpoint opens too. Its fields are its restart variables, and it has no nodes.
    """

    def __init__(self, path: Path | str) -> None:
        self.path = Path(path)
        with _opened(self.path) as file:
            self.time = float(file.attrs["time"])
            self.steps = int(file.attrs["steps"])
            self.gamma = float(file.attrs["gamma"])
            self.chart = file.attrs["chart"].decode()
            self.parameters = {name: text.decode(errors="replace") for name, text in file["parameters"].attrs.items()}
            self.units = {name: float(value) for name, value in file["units"].attrs.items()}
            self._variables = file.attrs["restart_variables"].decode().split(",")
            self._is_checkpoint = "fields" not in file
            self.fields = list(file.get("fields", self._variables))
            self.mean = Averages(self, file) if "mean" in file else None

    def __getitem__(self, name: str) -> np.ndarray:
        """A field at the cell centres, such as "rho", "Ehat", or a coordinate such as "r"."""
        if name not in self.fields:
            raise KeyError(f"{self.path} has no field {name}; it has {', '.join(self.fields)}")
        if self._is_checkpoint:
            return self._read("restart/values", self._variables.index(name))
        return self._read(f"fields/{name}")

    def flow(self, member: str, axis: int = 0) -> np.ndarray:
        """What crossed each layer of faces along an axis in unit time, such as "mass" or "radiation_energy"."""
        return self._list(f"flow/{member}_{axis}")

    def nodes(self) -> np.ndarray:
        """The Cartesian X, Y and Z of the cells' corners. An axisymmetric grid lies at Y = 0."""
        return self._read("mesh/nodes")

    def flux_function(self) -> np.ndarray:
        """A_3 at the corners of the first two axes, averaged over the third. Its contours are field lines."""
        with h5py.File(self.path) as file:
            dx, dy, _ = (file.attrs["upper"] - file.attrs["lower"]) / file.attrs["cells"]
            below, above, across = (file["restart/values"][..., self._variables.index(name)].mean(axis=0).T
                                    for name in ("Bx_below", "Bx_above", "By_below"))
        first_row = -dx * np.append(0, across[:, 0].cumsum())[:, None]
        flux: np.ndarray = first_row + dy * np.pad(np.vstack([below, above[-1]]).cumsum(axis=1), ((0, 0), (1, 0)))
        return flux

    def _list(self, dataset: str) -> np.ndarray:
        with h5py.File(self.path) as file:
            if dataset not in file:
                known = ", ".join(file.get(dataset.split("/")[0], ["none"]))
                raise KeyError(f"{self.path} has no {dataset}; it has {known}")
            return np.array(file[dataset][0, 0])

    def _read(self, dataset: str, *component: int) -> np.ndarray:
        with h5py.File(self.path) as file:
            return file[dataset][tuple(slice(None) if n > 1 else 0 for n in file.attrs["cells"][::-1]) + component].T


class Averages:
    """A snapshot's fields and flows, averaged over the times in `span`."""

    def __init__(self, snapshot: Snapshot, file: h5py.File) -> None:
        self._snapshot = snapshot
        self.span = tuple(float(time) for time in file["run/mean_span"][0, 0])
        self.fields = list(file["mean"])

    def __getitem__(self, name: str) -> np.ndarray:
        if name not in self.fields:
            raise KeyError(f"{self._snapshot.path} has no average of {name}; it has {', '.join(self.fields)}")
        return self._snapshot._read(f"mean/{name}")

    def flow(self, member: str, axis: int = 0) -> np.ndarray:
        return self._snapshot._list(f"mean_flow/{member}_{axis}")


class Output:
    """The folder that one run of an example wrote."""

    def __init__(self, folder: Path | str) -> None:
        self.folder = Path(folder)
        self.summary: dict[str, Any] = json.loads((self.folder / "summary.json").read_text(encoding="utf-8"))
        self.errors: dict[str, float] = self.summary["errors"]
        self.repairs: dict[str, int] = self.summary["repairs"]
        self.parameters: dict[str, str] = self.summary["parameters"]

    def snapshot(self, name: str = "final") -> Snapshot:
        return Snapshot(self.folder / f"{name}.h5")

    def snapshots(self) -> list[Snapshot]:
        """The snapshots that this run saved on its way and the final one, in order of time."""
        return [self.snapshot(name) for name in [*self.summary["snapshots"], "final"]]

    def has_table(self, name: str) -> bool:
        return name in self.summary["tables"]

    def table(self, name: str = "profile") -> dict[str, np.ndarray]:
        return read_table(self.folder / f"{name}.csv")
