"""A snapshot's cells as three lists of edges, with their proper volumes."""

from __future__ import annotations

import warnings
from dataclasses import dataclass

import numpy as np

from .output import Snapshot
from .spacetime import agree, is_flat, kerr_of, samples_of
from .stored import StoredFile

COORDINATES = {"cartesian": ("x", "y", "z"), "cylindrical": ("R", "phi", "z"), "spherical": ("r", "theta", "phi")}


@dataclass
class Mesh:
    """Along each axis, in physical coordinates. An axis of one cell is as wide as on the grid."""

    centres: list[np.ndarray]
    edges: list[np.ndarray]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.centres))


def mesh_of(snapshot: Snapshot) -> Mesh:
    file = StoredFile(snapshot.path)
    lower, upper, cells = map(file.attribute, ("lower", "upper", "cells"))
    if "nodes" not in file.names("mesh") or not file.names("fields"):
        return _unmapped_mesh(snapshot, [np.linspace(*axis) for axis in zip(lower, upper, cells + 1)])
    nodes = file.read("mesh/nodes")
    corners = [_physical(snapshot.chart, nodes[_line(axis, cells)])[axis] for axis in range(3)]
    centres = [_centres(snapshot, axis, cells) for axis in range(3)]
    edges = [_edges(*axis) for axis in zip(COORDINATES[snapshot.chart], centres, corners, upper - lower)]
    for name, inside, around in zip(COORDINATES[snapshot.chart], centres, edges):
        if not np.all((around[:-1] < inside) & (inside < around[1:])):
            raise ValueError(f"in {snapshot.path}, {name} does not rise from cell to cell within its usual range")
    return Mesh(centres, edges)


def _unmapped_mesh(snapshot: Snapshot, edges: list[np.ndarray]) -> Mesh:
    samples = samples_of(snapshot)
    if not agree(samples.physical, samples.grid):
        raise ValueError(f"{snapshot.path} does not say where its cells lie: it is a checkpoint of a mapped grid, "
                         f"or has lost /mesh or /fields. A restart from it with --steps {snapshot.steps} "
                         "writes the snapshot")
    return Mesh([(x[:-1] + x[1:]) / 2 for x in edges], edges)


def _line(axis: int, cells: np.ndarray) -> tuple[slice | int, ...]:
    """Picks from the nodes the line along an axis through the middle of the grid, which avoids poles."""
    return (slice(None), *(slice(None) if d == axis else cells[d] // 2 for d in range(3)))


def _physical(chart: str, nodes: np.ndarray) -> tuple[np.ndarray, ...]:
    """The coordinates of a line of Cartesian nodes[3, n]. phi is right but for whole turns."""
    x, y, z = nodes
    radius, phi = np.hypot(x, y), np.arctan2(y, x)
    return {"cartesian": (x, y, z), "cylindrical": (radius, phi, z),
            "spherical": (np.hypot(radius, z), np.arctan2(radius, z), phi)}[chart]


def _centres(snapshot: Snapshot, axis: int, cells: np.ndarray) -> np.ndarray:
    name = COORDINATES[snapshot.chart][axis]
    rows = np.moveaxis(snapshot[name].reshape(cells), axis, -1).reshape(-1, cells[axis])
    if np.abs(rows - rows[0]).max() > 1e-12 * np.abs(rows).max():
        raise ValueError(f"the grid of {snapshot.path} is not a product of three axes: {name} varies along another")
    return rows[0].copy()


def _edges(name: str, centres: np.ndarray, corners: np.ndarray, width: float) -> np.ndarray:
    if len(centres) == 1:
        return centres[0] + np.array([-width, width]) / 2
    if name == "phi":
        return _turned_about(centres, corners)
    return corners


def _turned_about(centres: np.ndarray, corners: np.ndarray) -> np.ndarray:
    """Each corner's phi, moved by whole turns next to a neighbouring centre."""
    return corners + 2 * np.pi * np.round((np.append(centres, centres[-1]) - corners) / (2 * np.pi))


def proper_volumes(snapshot: Snapshot, mesh: Mesh) -> np.ndarray:
    """Of each cell. For a file that has none, such as release 1.0's, they are estimated to second order."""
    file = StoredFile(snapshot.path)
    if "volume" in file.names("mesh"):
        return file.read("mesh/volume")
    x1, x2, _ = np.ix_(*mesh.centres)
    dx1, dx2, dx3 = np.ix_(*map(np.diff, mesh.edges))
    return _volume_element(snapshot, x1, x2) * dx1 * dx2 * dx3


def _volume_element(snapshot: Snapshot, x1: np.ndarray, x2: np.ndarray) -> np.ndarray | float:
    """sqrt(gamma) in physical coordinates."""
    kerr = kerr_of(snapshot)
    if kerr is not None:
        return np.sqrt(np.linalg.det(kerr.metric(x1, x2)[..., 1:, 1:]))
    if not is_flat(snapshot):
        warnings.warn(f"{snapshot.path} has no proper volumes, so volumes and masses are those of flat space. "
                      f"A restart from it with --steps {snapshot.steps} writes a snapshot that has them")
    if snapshot.chart == "cartesian":
        return 1.0
    return x1 if snapshot.chart == "cylindrical" else x1**2 * np.sin(x2)
