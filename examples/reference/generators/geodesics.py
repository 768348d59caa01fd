"""Schwarzschild null geodesics (M = 1) launched azimuthally at phi = 0."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from scipy.integrate import quad, solve_ivp

from table_io import output_directory, pairs, require, write_table


def trace(r0: float, phi: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Radius and coordinate time from the orbit equation w'' = 3 w^2 - w, w = 1/r."""
    impact = r0 / np.sqrt(1 - 2 / r0)

    def slope(_: float, y: np.ndarray) -> list[float]:
        w = y[0]
        return [y[1], 3 * w * w - w, 1 / (impact * w * w * (1 - 2 * w))]

    y = solve_ivp(slope, (0, phi[-1]), [1 / r0, 0, 0], "DOP853", phi, rtol=1e-13, atol=1e-15).y
    return 1 / y[0], y[2]


def angle_by_quadrature(r0: float, r: float) -> float:
    """phi(r) from the first integral; w = w0 + (1/r - w0) s^2 removes the turning point."""
    w0, span = 1 / r0, 1 / r - 1 / r0

    def integrand(s: float) -> float:
        w = w0 + span * s * s
        return 2 * np.sqrt(span / (2 * (w * w + w * w0 + w0 * w0) - w - w0))

    return quad(integrand, 0, 1, epsabs=1e-13, epsrel=1e-13)[0]


def write_beam(path: Path, centre: float, half_width: float) -> None:
    """Tabulate the inner edge, the centre and the outer edge of one beam."""
    phi = np.linspace(0, np.pi / 2, 361)
    starts = (centre - half_width, centre, centre + half_width)
    radii, times = zip(*(trace(r0, phi) for r0 in starts))
    # The circular orbit r = 3 has no phi(r); it must simply stay put.
    error = max(abs(r[i] - 3 if r0 == 3 else angle_by_quadrature(r0, r[i]) - phi[i])
                for r0, r in zip(starts, radii) for i in range(30, phi.size, 30))
    require(error < 1e-9, f"quadrature disagrees by {error}")
    write_table(path, [
        "Equatorial null geodesics in Schwarzschild coordinates (M = 1), dr/dphi = 0 at phi = 0.",
        "t_* is the coordinate time since launch. Rays are not clipped to any grid.",
        pairs(r_beam=centre, half_width=half_width),
        f"check: phi_error_against_quadrature={error:.1e}",
    ], "phi,r_inner,r_centre,r_outer,t_inner,t_centre,t_outer",
        list(zip(phi, *radii, *times))[::3])


if __name__ == "__main__":
    directory = output_directory(__doc__)
    for number, beam in enumerate([(3.0, 0.1), (6.0, 0.2), (16.0, 0.5)], start=1):
        write_beam(directory / f"geodesics_beam{number}.csv", *beam)
