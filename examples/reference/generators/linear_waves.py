"""Linear modes of relativistic radiation MHD about a uniform LTE state at rest.

A perturbation is Re[dq exp(i (omega t - k x))]: Re omega > 0 travels towards +x
and Im omega > 0 decays. To first order the M1 and Eddington closures coincide.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import mpmath as mp
import numpy as np

from table_io import output_directory, require, write_table

mp.mp.dps = 60
NAMES = ("rho", "u", "ux", "uy", "By", "Ehat", "Fhatx", "Fhaty")
RHO, U, UX, UY, BY, E, FX, FY = range(8)
K = 2 * np.pi


@dataclass(frozen=True)
class Case:
    """One wave on a background with rho = 1; opacities are per unit length (= per wavelength)."""

    mode: str  # "sound", "fast" or "slow"
    pressure_ratio: float  # radiation over gas pressure
    kappa: float
    kappa_es: float = 0.0
    gamma: float = 5 / 3
    sound_speed: float = 0.1
    alfven: float = 0.1  # Bx / sqrt(rho + u + p), with By = Bx

    def background(self) -> tuple[float, float, float, float]:
        """Internal energy, Bx = By, radiation energy and radiation constant."""
        g = self.gamma
        p = 1 / (g / self.sound_speed**2 - g / (g - 1))
        u, energy = p / (g - 1), 3 * self.pressure_ratio * p
        field = 0.0 if self.mode == "sound" else self.alfven * np.sqrt(1 + u + p)
        return u, field, energy, energy / p**4


def operator(case: Case) -> np.ndarray:
    """Matrix whose eigenvalues are omega, from A dq/dt + B dq/dx = S q."""
    u, field, energy, _ = case.background()
    g, b2, w_rad = case.gamma, field**2, 4 * energy / 3
    a, b, s = np.eye(8), np.zeros((8, 8)), np.zeros((8, 8))
    a[UX, UX] = a[UY, UY] = 1 + g * u + b2
    a[UX, UY] = a[UY, UX] = -b2
    a[FX, UX] = a[FY, UY] = w_rad
    b[RHO, UX], b[U, UX] = 1, g * u
    b[UX, U], b[UX, BY], b[UY, BY] = g - 1, field, -field
    b[BY, UX], b[BY, UY] = field, -field
    b[E, UX], b[E, FX], b[FX, E] = w_rad, 1, 1 / 3
    s[U, [RHO, U, E]] = case.kappa * np.array([4 * energy, -4 * energy / u, 1])
    s[UX, FX] = s[UY, FY] = case.kappa + case.kappa_es
    s[[E, FX, FY]] = -s[[U, UX, UY]]
    return np.linalg.solve(a, K * b - 1j * s)


def eigenmode(case: Case) -> tuple[complex, np.ndarray]:
    """Frequency and eigenvector (d rho = 1) of the requested right-going wave."""
    values, vectors = mp.eig(mp.matrix(operator(case).tolist()))
    omega = np.array([complex(v) for v in values])
    modes = np.array(vectors.tolist(), dtype=complex)
    # Besides the gas waves one radiation wave may propagate. It is the mode with
    # the least density perturbation for its radiation perturbation.
    moving = [i for i in range(8) if omega[i].real > 1e-8]
    moving.sort(key=lambda i: abs(modes[E, i]) / abs(modes[RHO, i]))
    count = 1 if case.mode == "sound" else 2
    require(len(moving) >= count, f"{case} is overdamped")
    gas = sorted(moving[:count], key=lambda i: omega[i].real)
    chosen = gas[0] if case.mode == "slow" else gas[-1]
    vector = modes[:, chosen] / modes[RHO, chosen]
    vector[RHO] = 1
    vector[np.abs(vector) < 1e-30] = 0
    return omega[chosen], vector


def nonlinear_terms(case: Case, q: Sequence[mp.mpf]) -> np.ndarray:
    """Densities, fluxes and sources of the full covariant equations with M1 closure."""
    u0, bx, e0, _ = case.background()
    rho, u, ux, uy, by, energy, fx, fy = q
    metric, lorentz = np.diag([-1, 1, 1]), mp.sqrt(1 + ux**2 + uy**2)
    vel = np.array([lorentz, ux, uy])
    b_t = bx * ux + by * uy
    mag = np.array([b_t, (bx + b_t * ux) / lorentz, (by + b_t * uy) / lorentz])
    flux = np.array([(fx * ux + fy * uy) / lorentz, fx, fy])
    b2, f2, p = mag @ metric @ mag, flux @ metric @ flux, (case.gamma - 1) * u
    uu = np.outer(vel, vel)
    gas = uu * (rho + u + p + b2) + metric * (p + b2 / 2) - np.outer(mag, mag)
    beam = 3 / (2 * energy + mp.sqrt(4 * energy**2 - 3 * f2))  # P = isotropic part + beam F F
    rad = (uu * energy + np.outer(vel, flux) + np.outer(flux, vel)
           + (uu + metric) * (energy - beam * f2) / 3 + np.outer(flux, flux) * beam)
    force = vel * case.kappa * (energy - e0 * (u / (u0 * rho)) ** 4) + flux * (case.kappa + case.kappa_es)
    return np.array([[rho * lorentz, by, *gas[0], *rad[0]],
                     [rho * ux, (by * ux - bx * uy) / lorentz, *gas[1], *rad[1]],
                     [0, 0, *force, *-force]])


def residual(case: Case, omega: complex, vector: np.ndarray) -> float:
    """Worst relative residual of the mode in the numerically linearised full equations."""
    u, field, energy, _ = case.background()
    base, step = [mp.mpf(v) for v in (1, u, 0, 0, field, energy, 0, 0)], mp.mpf("1e-25")

    def derivative(direction: np.ndarray) -> np.ndarray:
        moved = [q + step * d for q, d in zip(base, direction)]
        return ((nonlinear_terms(case, moved) - nonlinear_terms(case, base)) / step).astype(float)

    terms = (derivative(vector.real) + 1j * derivative(vector.imag)) * np.array([[1j * omega], [-1j * K], [-1]])
    return float(np.max(np.abs(terms.sum(axis=0)) / (np.abs(terms).sum(axis=0) + 1e-14)))


def write_waves(path: Path, cases: Sequence[Case]) -> None:
    """One row per wave: background, frequency and eigenvector."""
    rows, worst = [], 0.0
    for case in cases:
        omega, vector = eigenmode(case)
        worst = max(worst, residual(case, omega, vector))
        u, field, energy, a_rad = case.background()
        rows.append([case.mode, case.pressure_ratio, case.kappa, case.kappa_es, case.gamma, 1.0, u, field, field,
                     energy, a_rad, *(part for z in (omega, *vector) for part in (z.real, z.imag))])
    require(worst < 1e-7, f"residual {worst}")
    columns = ",".join(f"{name}_re,{name}_im" for name in ("omega", *(f"d{n}" for n in NAMES)))
    write_table(path, [
        "Linear radiation-MHD waves: q = q0 + amplitude Re[dq exp(i (omega t - k x))], k = 2 pi, drho = 1.",
        "omega_im > 0 is decay. u = gas internal energy density, T = p/rho, "
        "Ehat0 = a_rad T^4, magnetic pressure B^2/2.",
        "Ehat and Fhat are fluid-frame: the lab flux is Fhat + (4/3) Ehat0 u^i. "
        "chi = kappa + kappa_es (per unit length).",
        "The Alfven speed parameter is Bx0/sqrt(rho0 + u0 + p0), with By0 = Bx0.",
        f"check: residual_in_covariant_M1_equations={worst:.1e}",
    ], "mode,prad_over_pgas,kappa,kappa_es,gamma,rho0,u0,Bx0,By0,Ehat0,a_rad," + columns, rows, digits=14)


def standard_cases() -> list[Case]:
    """The absorption grid, followed by cases with scattering."""
    modes, ratios = ("sound", "fast", "slow"), (0.1, 10.0)
    opacities = [(0.0, 10.0), (0.1, 100.0), (0.0, 1e4), (1.0, 1e4), (1e4, 0.0)]
    return ([Case(*c) for c in product(modes, ratios, (0.01, 0.1, 10.0, 100.0))]
            + [Case(mode, ratio, *pair) for mode, ratio, pair in product(modes, ratios, opacities)])


if __name__ == "__main__":
    write_waves(output_directory(__doc__) / "linear_waves.csv", standard_cases())
