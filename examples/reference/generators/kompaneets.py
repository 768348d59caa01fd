"""Light that scatters off thermal electrons of a fixed temperature T, by the Kompaneets equation.

With x = h nu / k T and the Compton parameter y = (k T / m_e c^2) n_e sigma_T c t, the occupation number obeys

    dn/dy = x^-2 d/dx [x^4 (dn/dx + n + n^2)].

It starts as a black body at `colour` times T, multiplied by `dilution`.
"""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from table_io import output_directory, pairs, require, write_table

FACES = np.geomspace(1e-6, 300, 801)
X = np.sqrt(FACES[1:] * FACES[:-1])
VOLUMES = X**3 * np.log(FACES[1] / FACES[0])
TIMES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.5, 3.0, 4.0, 6.0, 10.0)
STEPS = 24  # from each of these times to the next
DILUTE = 1e-9
CASES = {"soft": (0.01, DILUTE), "hard": (10.0, DILUTE), "black_body": (0.5, 1.0)}


def planck(colour: float, dilution: float) -> np.ndarray:
    """The occupation number of a diluted black body."""
    return dilution / np.expm1(np.minimum(X / colour, 600))


def number(n: np.ndarray) -> float:
    """The integral of x^2 n."""
    return float(VOLUMES @ n)


def energy(n: np.ndarray) -> float:
    """The integral of x^3 n."""
    return float(VOLUMES @ (X * n))


def solve_tridiagonal(lower: np.ndarray, diagonal: np.ndarray, upper: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Eliminate without pivots, which is safe for a matrix whose diagonal dominates its columns."""
    a, b, c, d = lower.tolist(), diagonal.tolist(), upper.tolist(), right.tolist()
    for i in range(1, len(b)):
        factor = a[i - 1] / b[i - 1]
        b[i] -= factor * c[i - 1]
        d[i] -= factor * d[i - 1]
    d[-1] /= b[-1]
    for i in reversed(range(len(b) - 1)):
        d[i] = (d[i] - c[i] * d[i + 1]) / b[i]
    return np.array(d)


def euler_step(n: np.ndarray, dy: float) -> np.ndarray:
    """One implicit step, with the old 1 + n. No photon leaves the grid, and a Wien spectrum has no flux."""
    dx = np.diff(X)
    drift = dx * (1 + (n[1:] + n[:-1]) / 2)
    up = dy * FACES[1:-1] ** 4 / dx * drift / np.expm1(drift)
    down = up * np.exp(drift)
    return solve_tridiagonal(-up, VOLUMES + np.append(up, 0) + np.append(0, down), -down, VOLUMES * n)


def evolve(n: np.ndarray, times: Sequence[float], steps: int = STEPS) -> list[np.ndarray]:
    """The spectrum at each time. Two half steps and a whole one extrapolate to second order."""
    spectra = []
    for dy in np.diff([0, *times]) / steps:
        for _ in range(steps):
            n = 2 * euler_step(euler_step(n, dy / 2), dy / 2) - euler_step(n, dy)
        spectra.append(n)
    return spectra


def growth_error() -> float:
    """Without recoil, which is negligible for very soft photons, the energy grows as exp(4 y)."""
    start = planck(1e-4, DILUTE)
    return abs(energy(evolve(start, [0.25])[0]) / energy(start) / np.e - 1)


def wien_error(end: np.ndarray) -> float:
    """Dilute radiation ends as n ~ exp(-x), whose photons have the mean energy 3 k T."""
    return abs(energy(end) / number(end) / 3 - 1)


def rest_error() -> float:
    """A Bose-Einstein spectrum at T stays as it is, but only with induced scattering."""
    start = 1 / np.expm1(X + 0.01)
    return abs(energy(evolve(start, [2.0])[0]) / energy(start) - 1)


def write_histories(path: Path) -> None:
    """One row for each case and time, with the energy over its first value."""
    rows: list[list[float | str]] = []
    lost, wien, stepping = 0.0, 0.0, 0.0
    for name, (colour, dilution) in CASES.items():
        start = planck(colour, dilution)
        spectra, coarse = evolve(start, TIMES), evolve(start, TIMES, STEPS // 2)
        rows += [[name, colour, dilution, y, energy(n) / energy(start)] for y, n in zip(TIMES, spectra)]
        lost = max(lost, abs(number(spectra[-1]) / number(start) - 1))
        stepping = max(stepping, *(abs(energy(a) / energy(b) - 1) for a, b in zip(coarse, spectra)))
        if dilution == DILUTE:
            wien = max(wien, wien_error(spectra[-1]))
    errors = {"exp_4y": growth_error(), "wien": wien, "bose_einstein": rest_error(), "doubled_step": stepping}
    require(lost < 1e-9 and max(errors.values()) < 2e-3, f"number {lost}, {errors}")
    write_table(path, [
        "The Kompaneets equation at a fixed electron temperature T, with y = (k T / m_e c^2) n_e sigma_T c t.",
        "The light starts as a black body at colour * T, times dilution. gain is its energy over that at y of 0.",
        "check: " + pairs(**{name: f"{error:.1e}" for name, error in {"number": lost, **errors}.items()}),
    ], "case,colour,dilution,y,gain", rows, digits=5)


if __name__ == "__main__":
    write_histories(output_directory(__doc__) / "kompaneets.csv")
