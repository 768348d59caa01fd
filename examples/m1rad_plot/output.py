"""Readers of snapshots and output folders. docs/formats.md describes the files."""

from __future__ import annotations

import copy
from pathlib import Path
from typing import Any

import numpy as np

from .observation import Observation
from .stored import FORMAT_VERSION, RESTART_VALUES, StoredFile
from .text import MissingName, columns_of, read_summary, read_table

__all__ = ["FORMAT_VERSION", "Averages", "Output", "Snapshot", "read_table"]

# These fields are restart values too, against which they are verified where release 1.0 wrote no checksums.
STORED_TWICE = ("rho", "p", "ux", "uy", "uz", "Ehat")


class Snapshot:
    """One HDF5 snapshot. Arrays are indexed [i, j, k], without the directions of one cell.

    A checkpoint opens too. Its fields are its restart variables, and it has no nodes.
    """

    def __init__(self, path: Path | str) -> None:
        self.path = Path(path)
        self._file = file = StoredFile(self.path)
        self.time = float(file.attribute("time"))
        self.steps = int(file.attribute("steps"))
        self.gamma = float(file.attribute("gamma"))
        self.chart = file.attribute("chart").decode()
        self.parameters = {name: text.decode(errors="replace") for name, text in file.attributes("parameters").items()}
        self.units = {name: float(value) for name, value in file.attributes("units").items()}
        self._cells = file.attribute("cells")
        self._variables = file.attribute("restart_variables").decode().split(",")
        self._planes: slice | None = None  # along the third axis, of which a view has the mean
        self._is_checkpoint = not file.names("fields")
        self.fields = file.names("fields") or list(self._variables)
        self.mean = Averages(self) if file.names("mean") else None

    def __getitem__(self, name: str) -> np.ndarray:
        """A field at the cell centres, such as "rho", "Ehat", or a coordinate such as "r"."""
        if name not in self.fields:
            raise MissingName(f"{self.path} has no field {name}; it has {', '.join(self.fields)}")
        if self._is_checkpoint:
            return self._squeezed(self._file.read(RESTART_VALUES, self._variables.index(name)))
        values = self._file.read(f"fields/{name}")
        groups = self._file.names("/")
        if name in STORED_TWICE and "checksums" not in groups and "restart" in groups:
            if not np.array_equal(values, self._file.read(RESTART_VALUES, self._variables.index(name)), equal_nan=True):
                raise OSError(f"{self.path} is damaged: fields/{name} differs from its restart values")
        return self._squeezed(values)

    @property
    def closure(self) -> str:
        return str(self._file.attribute("closure").decode())

    def plane(self, k: int = 0) -> Snapshot:
        """The same as a 2D snapshot of the cells with this third index, turned to Y = 0."""
        first = range(self._cells[2])[k]
        return self._view(slice(first, first + 1))

    def phi_average(self) -> Snapshot:
        """The same with the mean of each field over the third axis. Its flows stay those of the whole."""
        return self._view(slice(None))

    def _view(self, planes: slice) -> Snapshot:
        view = copy.copy(self)
        view._planes = planes
        view.mean = Averages(view) if self.mean else None
        return view

    def flow(self, member: str, axis: int = 0) -> np.ndarray:
        """What crossed each layer of faces along an axis in unit time, such as "mass" or "radiation_energy"."""
        return self._list("flow", f"{member}_{axis}")

    def directions(self) -> tuple[np.ndarray, np.ndarray]:
        """Under ordinates, their unit vectors in the ZAMO frame, as [component, direction], and their solid angles."""
        *n, solid_angle = (self._list("ordinates", name) for name in ("nx", "ny", "nz", "solid_angle"))
        return np.array(n), solid_angle

    def intensities(self) -> np.ndarray:
        """The energy density per solid angle along those, as [direction, i, j, k]."""
        columns = [self._variables.index(f"I.{n}") for n in range(len(self.directions()[1]))]
        return self._squeezed(self._file.read(RESTART_VALUES, columns))

    def observations(self) -> list[Observation]:
        """One for each camera that the run had."""
        numbers = sorted(int(name.split("_")[1]) for name in self._file.names("/") if name.startswith("observer_"))
        return [Observation(self._file, n, self.time, self.units) for n in numbers]

    def nodes(self) -> np.ndarray:
        """The Cartesian X, Y and Z of the cells' corners. An axisymmetric grid lies at Y = 0."""
        if "nodes" not in self._file.names("mesh"):
            raise ValueError(f"{self.path} has no nodes: it is a checkpoint, or has lost /mesh. "
                             f"A restart from it with --steps {self.steps} writes the snapshot")
        nodes = self._file.read("mesh/nodes")
        if self._planes is not None:
            x, y, z = nodes = nodes[..., :1]
            if self.chart == "spherical":
                nodes = np.array([np.hypot(x, y), 0 * y, z])
        return self._squeezed(nodes)

    def flux_function(self) -> np.ndarray:
        """A_3 at the corners of the first two axes, averaged over the third. Its contours are field lines."""
        dx, dy, _ = (self._file.attribute("upper") - self._file.attribute("lower")) / self._cells
        below, above, across = self._face_fluxes("Bx_below", "Bx_above", "By_below").mean(axis=-1)
        first_row = -dx * np.append(0, across[:, 0].cumsum())[:, None]
        flux: np.ndarray = first_row + dy * np.pad(np.vstack([below, above[-1]]).cumsum(axis=1), ((0, 0), (1, 0)))
        return flux

    def _face_fluxes(self, *names: str) -> np.ndarray:
        """sqrt(gamma) B^i on faces, as [name, i, j, k]."""
        if not set(names) <= set(self._variables):
            raise ValueError(f"{self.path} has no magnetic field on the faces of its first two axes")
        return self._file.read(RESTART_VALUES, [self._variables.index(name) for name in names])

    def _list(self, group: str, name: str) -> np.ndarray:
        known = self._file.names(group)
        if name not in known:
            raise MissingName(f"{self.path} has no {group}/{name}; it has {', '.join(known) or 'none'}")
        return self._file.read(f"{group}/{name}")[:, 0, 0]

    def _squeezed(self, values: np.ndarray) -> np.ndarray:
        index: list[Any] = [slice(None) if n > 1 else 0 for n in self._cells]
        if self._planes is not None:
            planes = self._planes if values.shape[-1] > 1 else slice(None)
            values, index[2] = values[..., planes].mean(axis=-1, keepdims=True), 0
        return values[tuple([..., *index])]


class Averages:
    """A snapshot's fields and flows, averaged over the times in `span`."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot, self._file = snapshot, snapshot._file
        self.span = tuple(float(time) for time in self._file.read("run/mean_span").ravel())
        self.fields = self._file.names("mean")

    def __getitem__(self, name: str) -> np.ndarray:
        if name not in self.fields:
            raise MissingName(f"{self._file.path} has no average of {name}; it has {', '.join(self.fields)}")
        return self._snapshot._squeezed(self._file.read(f"mean/{name}"))

    def flow(self, member: str, axis: int = 0) -> np.ndarray:
        return self._snapshot._list("mean_flow", f"{member}_{axis}")


class Output:
    """The folder that one run of an example wrote."""

    def __init__(self, folder: Path | str) -> None:
        self.folder = Path(folder)
        self.summary: dict[str, Any] = read_summary(self.folder / "summary.json")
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
        return columns_of(self.folder / f"{name}.csv", is_a_runs=True)
