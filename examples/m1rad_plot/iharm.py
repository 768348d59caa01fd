"""Writes a snapshot as a dump of iharm3d, which the ray tracers ipole and blacklight read.

A dump's grid is uniform in the modified Kerr-Schild coordinates (x1, x2, phi), with r = exp(x1) and
theta = pi x2 + (1 - h)/2 sin(2 pi x2). Its primitives are those of Gammie, McKinney & Toth (2003).
"""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from .mesh import Mesh
from .output import Snapshot
from .spacetime import Kerr, agree, kerr_of, kerr_schild, samples_of
from .sphere import Sphere, sphere_of
from .stored import StoredFile

PRIMITIVES = ["RHO", "UU", "U1", "U2", "U3", "B1", "B2", "B3"]

# An axis that is resampled keeps its finest cells, unless that takes more than this many times the cells.
MOST_REFINEMENT = 4


@dataclass
class DumpGrid:
    spin: float
    h: float
    edges: list[np.ndarray]  # of x1, x2 and phi

    def centres(self, axis: int) -> np.ndarray:
        return (self.edges[axis][:-1] + self.edges[axis][1:]) / 2

    def r(self) -> np.ndarray:
        return np.exp(self.centres(0))

    def theta(self) -> np.ndarray:
        return _theta(self.centres(1), self.h)

    def stretch(self) -> np.ndarray:
        """d(t, r, theta, phi)/d(t, x1, x2, phi), as its diagonal [i, j, mu]."""
        r, x2 = np.ix_(self.r(), self.centres(1))
        dtheta = np.pi * (1 + (1 - self.h) * np.cos(2 * np.pi * x2))
        return np.stack(np.broadcast_arrays(1.0, r, dtheta, 1.0), axis=-1)


def write_iharm(snapshot: Snapshot, path: Path | str, *, field_parity: str | None = None) -> dict[str, float]:
    """Writes the gas and its field, whole or not at all. Returns the run's units, if any, by the ray tracers' names.

    A run that ends at the equator is mirrored. Its field goes on as a "dipole" if it crosses the equator, and else as
    a "quadrupole", unless `field_parity` says which.
    """
    path = Path(path)
    _check_target(path)
    kerr = kerr_of(snapshot)
    if kerr is None:
        raise ValueError(f"{snapshot.path} cannot be exported: its metric is not KerrSchild, BoyerLindquist or "
                         "Schwarzschild, with r and theta stretched one by one")
    sphere = sphere_of(snapshot, kerr.spin, field_parity)
    grid = _dump_grid(snapshot, sphere.mesh, kerr.spin)
    _write(path, {"t": snapshot.time, "dump_cadence": 0.0, "prims": _primitives(snapshot, sphere, kerr, grid),
                  **{f"header/{name}": value for name, value in _header(grid, snapshot.gamma).items()}})
    return _units(snapshot)


def _check_target(path: Path) -> None:
    if not path.parent.is_dir():
        raise FileNotFoundError(f"cannot write {path}: there is no folder {path.parent}")
    if path.exists() and not (path.is_file() and _is_dump(path)):
        raise FileExistsError(f"{path} exists and is not a dump, or is a damaged one, so it is not replaced")


def _is_dump(path: Path) -> bool:
    try:
        with h5py.File(path) as file:
            return "prims" in file
    except (OSError, KeyError, RuntimeError):
        return False


def _theta(x2: np.ndarray, h: float) -> np.ndarray:
    return np.pi * x2 + (1 - h) / 2 * np.sin(2 * np.pi * x2)


def _dump_grid(snapshot: Snapshot, mesh: Mesh, spin: float) -> DumpGrid:
    """The snapshot's own cells in r and theta, along each axis where a dump can have them."""
    r, theta, phi = mesh.edges
    if mesh.shape[0] == 1:
        raise ValueError(f"{snapshot.path} cannot be exported: it has one cell in r")
    if mesh.shape[2] == 1:
        phi = np.array([0, np.pi, 2 * np.pi])  # blacklight interpolates between two cells, even if there is one
    if not agree(phi, np.linspace(0, 2 * np.pi, len(phi))):
        raise ValueError(f"{snapshot.path} cannot be exported: phi must be uniform from 0 to 2 pi, or have one "
                         f"cell. It runs from {phi[0]:.4g} to {phi[-1]:.4g}")
    h, x2 = _polar_axis(snapshot, theta)
    return DumpGrid(spin, h, [_uniform(np.log(r)), x2, np.linspace(0, 2 * np.pi, len(phi))])


def _polar_axis(snapshot: Snapshot, theta: np.ndarray) -> tuple[float, np.ndarray]:
    """h and the edges in x2: those of the run if its map is EquatorialTheta, and else uniform in theta."""
    samples = samples_of(snapshot)
    x2, at = samples.grid[0, 1], samples.physical[0, 1]
    h = round(float(1 - 2 * (at - np.pi * x2) / np.sin(2 * np.pi * x2)), 12)
    file = StoredFile(snapshot.path)
    first = min(file.attribute("lower")[1], 1 - file.attribute("upper")[1])  # of either hemisphere
    edges = np.linspace(first, 1 - first, len(theta))
    return (h, edges) if agree(_theta(edges, h), theta) else (1.0, _uniform(theta / np.pi))


def _uniform(edges: np.ndarray) -> np.ndarray:
    """Even edges over the same range, as fine as the finest cell."""
    cells = min(round(np.ptp(edges) / np.diff(edges).min()), MOST_REFINEMENT * (len(edges) - 1))
    return np.linspace(edges[0], edges[-1], cells + 1)


def _interpolated(values: np.ndarray, axis: int, old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """Linear between the old points along an axis, and constant beyond them."""
    if len(old) == len(new) and agree(old, new):
        return values
    place = np.interp(new, old, np.arange(len(old)))
    below = np.minimum(place.astype(int), len(old) - 2)
    share = np.expand_dims(place - below, [d for d in range(3) if d != axis])
    return (1 - share) * values.take(below, axis) + share * values.take(below + 1, axis)


def _shifted(values: np.ndarray, angles: np.ndarray) -> np.ndarray:
    """Each radius moved along phi by its angle, linearly between cells."""
    cells = values.shape[2]
    below, share = np.divmod(np.arange(cells) - angles[:, None, None] * cells / (2 * np.pi), 1)
    lower, upper = (np.take_along_axis(values, (below.astype(int) + step) % cells, axis=2) for step in (0, 1))
    return lower + share * (upper - lower)


def _primitives(snapshot: Snapshot, sphere: Sphere, kerr: Kerr, grid: DumpGrid) -> np.ndarray:
    """[i, j, k, PRIMITIVES], as floats: blacklight reads no doubles here.

    The snapshot's vectors are in the frame of its own normal observer, whose axes no stretching of r or theta rotates.
    A dump has U^i = u^i + beta^i u^t and B^i = b^i u^t - b^t u^i.
    """
    def on_grid(name: str) -> np.ndarray:
        values = _interpolated(sphere.fields[name], 0, np.log(sphere.mesh.centres[0]), grid.centres(0))
        return _shifted(_interpolated(values, 1, sphere.mesh.centres[1], grid.theta()), kerr.phi_shift(grid.r()))

    def four_vector(time: np.ndarray, space: np.ndarray) -> np.ndarray:
        return np.einsum("ijma,aijk->ijkm", tetrad, [time, *space])

    r, theta = np.ix_(grid.r(), grid.theta())
    tetrad = kerr.jacobian(r) @ _tetrad(kerr.metric(r, theta)) / grid.stretch()[..., None]
    normal = (_tetrad(kerr_schild(kerr.spin, r, theta))[..., 0] / grid.stretch())[:, :, None]
    u_frame = np.array([on_grid("u" + axis) for axis in "xyz"])
    lorentz = np.sqrt(1 + (u_frame**2).sum(axis=0))
    u = four_vector(lorentz, u_frame)
    prims = np.zeros((*(len(x) - 1 for x in grid.edges), len(PRIMITIVES)), dtype=np.float32)
    prims[..., 0], prims[..., 1] = on_grid("rho"), on_grid("p") / (snapshot.gamma - 1)
    prims[..., 2:5] = u[..., 1:] - normal[..., 1:] / normal[..., :1] * u[..., :1]
    if "Bx" in sphere.fields:
        B_frame = np.array([on_grid("B" + axis) for axis in "xyz"])
        along_u = (u_frame * B_frame).sum(axis=0)
        b = four_vector(along_u, (B_frame + along_u * u_frame) / lorentz)
        prims[..., 5:] = b[..., 1:] * u[..., :1] - b[..., :1] * u[..., 1:]
    else:
        warnings.warn(f"{snapshot.path} has no magnetic field, so its dump emits no synchrotron light")
    if not (np.isfinite(prims).all() and prims[..., 0].min() > 0):
        raise ValueError(f"{snapshot.path} cannot be exported: it has values beyond the range of a dump's floats")
    return prims


def _tetrad(g: np.ndarray) -> np.ndarray:
    """The normal observer's e[..., mu, a]. Its axes are the lower triangle with e e^T = gamma^ij: the third is phi."""
    inverse, tetrad = np.linalg.inv(g), np.zeros_like(g)
    tetrad[..., 0] = -inverse[..., 0] / np.sqrt(-inverse[..., :1, 0])
    tetrad[..., 1:, 1:] = np.linalg.cholesky(np.linalg.inv(g[..., 1:, 1:]))
    return tetrad


def _header(grid: DumpGrid, gamma: float) -> dict[str, Any]:
    """Texts end in a zero, which blacklight needs."""
    r_in, r_out = np.exp(grid.edges[0][[0, -1]])
    header = {"version": np.array("m1rad-export-1.0", "S20"), "metric": np.array("MKS", "S20"), "gam": gamma,
              "n_prim": np.int32(len(PRIMITIVES)), "prim_names": np.array(PRIMITIVES, "S20"),
              "geom/mks/a": grid.spin, "geom/mks/hslope": grid.h, "geom/mks/r_in": r_in, "geom/mks/r_out": r_out}
    for number, x in enumerate(grid.edges, start=1):
        header.update({f"n{number}": np.int32(len(x) - 1), f"geom/startx{number}": x[0],
                       f"geom/dx{number}": np.ptp(x) / (len(x) - 1)})
    return header


def _write(path: Path, datasets: dict[str, Any]) -> None:
    """In the oldest form of HDF5 and without compression: blacklight has its own reader, which knows no other."""
    draft = path.with_name(path.name + ".part")
    try:
        with h5py.File(draft, "w", libver="earliest") as file:
            file.update(datasets)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _units(snapshot: Snapshot) -> dict[str, float]:
    if not snapshot.units:
        return {}
    mass, density, length = (snapshot.units[name] for name in ("solar_masses", "density_g_per_cm3", "length_cm"))
    return {"MBH": mass, "M_unit": density * length**3, "simulation_m_msun": mass, "simulation_rho_cgs": density,
            "plasma_mu": snapshot.units["mu"]}
