"""Snapshots of grids that no example has, written here from docs/formats.md."""

import h5py
import numpy as np

from m1rad_plot import Snapshot

NAMES = {"cylindrical": ("R", "phi", "z"), "spherical": ("r", "theta", "phi")}


def kerr_schild(a, r, theta):
    """g[mu, nu, ...], component by component as in McKinney & Gammie (2004)."""
    s2, sigma = np.sin(theta) ** 2, r**2 + (a * np.cos(theta)) ** 2
    z = 2 * r / sigma
    return np.array([[z - 1, z, 0 * z, -z * a * s2],
                     [z, 1 + z, 0 * z, -(1 + z) * a * s2],
                     [0 * z, 0 * z, sigma, 0 * z],
                     [-z * a * s2, -(1 + z) * a * s2, 0 * z, s2 * (sigma + a**2 * (1 + z) * s2)]])


def boyer_lindquist(a, r, theta):
    """As in Bardeen, Press & Teukolsky (1972)."""
    s2, sigma = np.sin(theta) ** 2, r**2 + (a * np.cos(theta)) ** 2
    z = 2 * r / sigma
    return np.array([[z - 1, 0 * z, 0 * z, -z * a * s2],
                     [0 * z, sigma / (r**2 - 2 * r + a**2), 0 * z, 0 * z],
                     [0 * z, 0 * z, sigma, 0 * z],
                     [-z * a * s2, 0 * z, 0 * z, s2 * (r**2 + a**2 + a**2 * z * s2)]])


def charged_hole(r, theta, phi):
    """A metric that the package does not know."""
    A = 1 - 2 / r + 0.25 / r**2
    return np.diag([-A, 1 / A, r**2, (r * np.sin(theta)) ** 2])


def checksum(values):
    """Of a dataset [k][j][i][component], point by point as in io/hdf5/checksum.hpp."""
    total = 0
    for place, point in enumerate(values.reshape(-1, values.shape[-1]).view(np.uint64).tolist()):
        term = 1 + place
        for bits in point:
            term = (term ^ bits) * 0x9E3779B97F4A7C15 % 2**64
            term ^= term >> 32
        total += term
    return (total + 2**63) % 2**64 - 2**63


def metric_samples(metric, place, lower, upper):
    rows = []
    for x in lower + (upper - lower) * np.array([[0.11, 0.37, 0.83], [0.43, 0.79, 0.17], [0.89, 0.13, 0.41]]):
        jacobian = np.eye(4)
        jacobian[1:, 1:] = np.array([np.imag(place(*(x + 1e-30j * step))) * 1e30 for step in np.eye(3)]).T
        rows += [*(jacobian.T @ metric(*place(*x)) @ jacobian)[np.triu_indices(4)], *place(*x)]
    return rows


def made_up(path, cells, place, metric, chart="spherical", x2=(0, 1), x3=(0, 1), **fields):
    """The grid is the unit cube, but for the ranges x2 and x3.

    place(x1, x2, x3) gives the physical coordinates, and the rest are their functions.
    """
    lower, upper = np.array([(0, 1), x2, x3], float).T
    edges = [np.linspace(a, b, n + 1) for a, b, n in zip(lower, upper, cells)]
    centres = place(*np.meshgrid(*[(x[1:] + x[:-1]) / 2 for x in edges], indexing="ij"))
    a, b, c = place(*np.meshgrid(*edges, indexing="ij"))
    radius, phi, z = (a, b, c) if chart == "cylindrical" else (a * np.sin(b), c, a * np.cos(b))
    values = {"rho": 1, "p": 1, "ux": 0, "uy": 0, "uz": 0, **dict(zip(NAMES[chart], centres)),
              **{name: field(*centres) for name, field in fields.items()}}
    with h5py.File(path, "w") as file:
        file.attrs.update(format=np.bytes_("m1rad"), format_version=1, time=0.0, steps=0, gamma=1.5, cells=cells,
                          lower=lower, upper=upper, chart=np.bytes_(chart), restart_variables=np.bytes_("rho"),
                          metric_samples=metric_samples(metric, place, lower, upper))
        file.create_group("parameters"), file.create_group("units")
        file["mesh/nodes"] = np.array([radius * np.cos(phi), radius * np.sin(phi), z]).T
        file.update({f"fields/{name}": (value * np.ones(cells)).T for name, value in values.items()})
    return Snapshot(path)
