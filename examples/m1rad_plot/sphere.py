"""Continues the fields of a run with a symmetry to both hemispheres."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from .mesh import Mesh, mesh_of
from .output import Snapshot
from .spacetime import agree
from .text import MissingName

# The components that change sign at the equator, for each parity of the magnetic field.
ODD_COMPONENTS = {"dipole": ("uy", "Bx", "Bz"), "quadrupole": ("uy", "By")}

# The cells in theta that a spherically symmetric run is given.
POLAR_CELLS = 64

# A share of the largest value that is round-off.
NEGLIGIBLE = 1e-9


@dataclass
class Sphere:
    """The gas and its field, as [i, j, k], on a grid that is alike on both sides of the equator."""

    mesh: Mesh
    fields: dict[str, np.ndarray]


def sphere_of(snapshot: Snapshot, spin: float, field_parity: str | None) -> Sphere:
    if field_parity not in (None, *ODD_COMPONENTS):
        raise ValueError(f"the field's parity is {field_parity}, but must be {' or '.join(ODD_COMPONENTS)}")
    mesh = mesh_of(snapshot)
    names = ["rho", "p", "ux", "uy", "uz", *(["Bx", "By", "Bz"] if "Bx" in snapshot.fields else [])]
    part = Sphere(mesh, {name: snapshot[name].reshape(mesh.shape) for name in names})
    theta = mesh.edges[1]
    if mesh.shape[1] == 1:
        if spin == 0 and mesh.shape[2] == 1 and _is_radial(part.fields):
            return _spread(part)
        raise ValueError(f"{snapshot.path} cannot be exported: it has one cell in theta, but is not spherically "
                         "symmetric")
    if agree(theta[0] + theta[-1], np.pi):
        return part
    for end in (0, -1):
        if abs(theta[end] - np.pi / 2) < np.diff(theta)[end] / 8:  # as the solver lets one round pi at a pole
            _check_closed(snapshot, end)
            return _mirrored(part, end, ODD_COMPONENTS[field_parity or _parity(snapshot, end)])
    raise ValueError(f"{snapshot.path} cannot be exported: it must be alike on both sides of the equator, or end "
                     f"there. It runs from theta = {theta[0]:.4g} to {theta[-1]:.4g}")


def _is_radial(fields: dict[str, np.ndarray]) -> bool:
    """Whether no vector has more than round-off along the sphere."""
    return all(np.all(np.abs(fields[name]) <= NEGLIGIBLE * np.abs(fields["Bx"] if "B" in name else 1))
               for name in fields.keys() & {"uy", "uz", "By", "Bz"})


def _with_theta(mesh: Mesh, centres: np.ndarray, edges: np.ndarray) -> Mesh:
    return replace(mesh, centres=[mesh.centres[0], centres, mesh.centres[2]],
                   edges=[mesh.edges[0], edges, mesh.edges[2]])


def _spread(ray: Sphere) -> Sphere:
    edges = np.linspace(0, np.pi, POLAR_CELLS + 1)
    return Sphere(_with_theta(ray.mesh, (edges[:-1] + edges[1:]) / 2, edges),
                  {name: values.repeat(POLAR_CELLS, axis=1) for name, values in ray.fields.items()})


def _mirrored(half: Sphere, end: int, odd: tuple[str, ...]) -> Sphere:
    """`end` is that of theta which lies at the equator: 0 or -1."""
    def joined(own: np.ndarray, image: np.ndarray, axis: int = 0) -> np.ndarray:
        return np.concatenate([own, np.flip(image, axis)] if end else [np.flip(image, axis), own], axis)

    centres, edges = half.mesh.centres[1], np.delete(half.mesh.edges[1], end)
    all_edges = np.insert(joined(edges, np.pi - edges), len(edges), np.pi / 2)
    return Sphere(_with_theta(half.mesh, joined(centres, np.pi - centres), all_edges),
                  {name: joined(values, -values if name in odd else values, 1) for name, values in half.fields.items()})


def _check_closed(snapshot: Snapshot, end: int) -> None:
    """A file does not name its boundaries, but no mass crosses a mirror. Release 1.0 wrote no flows."""
    try:
        radial, polar = (np.abs(snapshot.flow("mass", axis)) for axis in (0, 1))
    except MissingName:
        return
    if polar[end] > NEGLIGIBLE * max(radial.max(), polar.max()):
        raise ValueError(f"{snapshot.path} cannot be exported: it ends at the equator, but mass crosses that end, "
                         "so it is no mirror")


def _parity(snapshot: Snapshot, end: int) -> str:
    """A field that crosses the equator goes on as a dipole's, or it would have monopoles there."""
    if "Bx" not in snapshot.fields:
        return "quadrupole"
    fluxes = np.abs(snapshot._face_fluxes("By_above" if end else "By_below", "Bx_below", "Bz_below"))
    return "dipole" if fluxes[0, :, end].max() > NEGLIGIBLE * fluxes.max() else "quadrupole"
