"""Knows a snapshot's spacetime by the samples of the metric that every file carries."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .output import Snapshot
from .stored import StoredFile

# Where the samples lie, as fractions of each axis.
SAMPLED_AT = np.array([[0.11, 0.37, 0.83], [0.43, 0.79, 0.17], [0.89, 0.13, 0.41]])


@dataclass
class Samples:
    """Each member is indexed by the sample first."""

    grid: np.ndarray      # the grid's coordinates
    physical: np.ndarray  # the physical ones
    g: np.ndarray         # g_{mu nu} in the grid's


def samples_of(snapshot: Snapshot) -> Samples:
    lower, upper, numbers = map(StoredFile(snapshot.path).attribute, ("lower", "upper", "metric_samples"))
    rows = numbers.reshape(3, 13)
    g = np.empty((3, 4, 4))
    mu, nu = np.triu_indices(4)
    g[:, mu, nu] = g[:, nu, mu] = rows[:, :10]
    return Samples(lower + SAMPLED_AT * (upper - lower), rows[:, 10:], g)


def agree(a: np.ndarray, b: np.ndarray | float) -> bool:
    """Equal but for rounding, for numbers of order 1."""
    return np.allclose(a, b, rtol=1e-9, atol=1e-9)


def kerr_schild(spin: float, r: np.ndarray, theta: np.ndarray) -> np.ndarray:
    """g[..., mu, nu] in (t, r, theta, phi): flat space in spheroidal coordinates, plus (2r/Sigma) l l."""
    r, theta = np.broadcast_arrays(r, theta)
    sin2, sigma = np.sin(theta) ** 2, r**2 + (spin * np.cos(theta)) ** 2
    null = np.stack(np.broadcast_arrays(1.0, 1.0, 0.0, -spin * sin2), axis=-1)
    g = (2 * r / sigma)[..., None, None] * null[..., :, None] * null[..., None, :]
    for mu, nu, flat in [(0, 0, -1), (1, 1, 1), (2, 2, sigma), (3, 3, (r**2 + spin**2) * sin2),
                         (1, 3, -spin * sin2), (3, 1, -spin * sin2)]:
        g[..., mu, nu] += flat
    return g


@dataclass
class Kerr:
    """A black hole in Kerr-Schild or Boyer-Lindquist coordinates. Without spin, the second are Schwarzschild's."""

    spin: float
    is_boyer_lindquist: bool

    def metric(self, r: np.ndarray, theta: np.ndarray) -> np.ndarray:
        """g[..., mu, nu] in its own (t, r, theta, phi)."""
        jacobian = self.jacobian(r)
        return np.swapaxes(jacobian, -1, -2) @ kerr_schild(self.spin, r, theta) @ jacobian

    def jacobian(self, r: np.ndarray) -> np.ndarray:
        """d(Kerr-Schild's)/d(its own). From Boyer-Lindquist's, t gains 2r dr/Delta, and phi gains a dr/Delta."""
        jacobian = np.tile(np.eye(4), (*r.shape, 1, 1))
        if self.is_boyer_lindquist:
            delta = r * (r - 2) + self.spin**2
            jacobian[..., 0, 1], jacobian[..., 3, 1] = 2 * r / delta, self.spin / delta
        return jacobian

    def phi_shift(self, r: np.ndarray) -> np.ndarray:
        """Kerr-Schild's phi less its own: the integral of a dr/Delta from infinity."""
        if not self.is_boyer_lindquist:
            return np.zeros_like(r)
        root = np.emath.sqrt(1 - self.spin**2)
        return -self.spin * (np.arctanh(root / (r - 1)) / root if root else 1 / (r - 1)).real


def _along_unit_axes(g: np.ndarray) -> np.ndarray:
    """g[..., mu, nu] with each spatial axis scaled to unit length, which no stretching of an axis changes."""
    length = np.sqrt(np.abs(np.diagonal(g, axis1=-2, axis2=-1)))
    length[..., 0] = 1
    return g / (length[..., :, None] * length[..., None, :])


def kerr_of(snapshot: Snapshot) -> Kerr | None:
    """The black hole, if the metric is one of its two forms with r and theta stretched one by one; else None.

    Both have g_tphi = -a sin^2(theta) (1 + g_tt), and only Boyer-Lindquist's has no g_tr.
    """
    samples = samples_of(snapshot)
    r, theta, _ = samples.physical.T
    g = samples.g
    if snapshot.chart != "spherical" or not np.all(g[:, 0, 0] > -1):
        return None
    spins = -g[:, 0, 3] / (np.sin(theta) ** 2 * (1 + g[:, 0, 0]))
    kerr = Kerr(round(float(spins[0]), 12) + 0.0, is_boyer_lindquist=not g[:, 0, 1].any())
    return kerr if agree(_along_unit_axes(g), _along_unit_axes(kerr.metric(r, theta))) else None


def is_flat(snapshot: Snapshot) -> bool:
    """Whether the lapse is 1, the shift is 0 and the spatial metric is diagonal."""
    return agree(_along_unit_axes(samples_of(snapshot).g), np.diag([-1, 1, 1, 1]))
