"""Luminosity of radiative spherical accretion on a Schwarzschild black hole.

The gas falls freely, u^r = v = -sqrt(2/r), and exchanges heat with the radiation.
In Painleve-Gullstrand coordinates it is the normal observer, so the comoving moments obey

    dE/dt + div(F + v E) = -P v' - (E - P) v / r - kappa (E - a T^4)
    dF/dt + div(P + v F) = (E - P) / r - F v' - chi F

and the luminosity measured at infinity is 4 pi r^2 [(1 + v^2) F + v (E + P)].
Three routes are given: these equations with M1 closure, Monte Carlo transport without
any closure, and a quadrature that ignores scattering. Lengths and times are in units of M;
energy densities are in units that make 4 pi r^2 F a fraction of L_Edd.
"""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.integrate import quad
from scipy.linalg import solve_banded

from table_io import output_directory, pairs, require, write_table

C, GM_SUN, M_PROTON, K_BOLTZMANN, A_RAD = 2.99792458e10, 1.32712440e26, 1.67262192e-24, 1.380649e-16, 7.565733e-15
KAPPA_ES, KAPPA_FF = 0.4, 1.7e-25 / M_PROTON**2  # kappa = KAPPA_FF rho^2 T^-3.5 per cm
R_PROBE = 1000.0


@dataclass(frozen=True)
class Model:
    """Accretion rate in L_Edd/c^2; temperature (K) and p_rad/p_gas at the outer radius."""

    mdot: float
    t_out: float
    pressure_ratio: float
    mass: float = 3.0
    mu: float = 1.0
    r_out: float = 2e4

    @property
    def gamma(self) -> float:
        return 1 + (2 + 2 * self.pressure_ratio) / (3 + 6 * self.pressure_ratio)

    @property
    def length(self) -> float:
        """GM/c^2 in cm."""
        return self.mass * GM_SUN / C**2

    @property
    def energy_unit(self) -> float:
        """L_Edd / (c length^2) in erg/cm^3."""
        return 4 * np.pi * C**2 / (KAPPA_ES * self.length)

    def density(self, r: np.ndarray) -> np.ndarray:
        """Rest-mass density in g/cm^3."""
        return self.mdot / (KAPPA_ES * self.length * np.sqrt(2 * r**3))

    def adiabat(self, r: np.ndarray) -> np.ndarray:
        return self.t_out * (self.r_out / r) ** (1.5 * (self.gamma - 1))

    def pressure(self, r: np.ndarray, temperature: np.ndarray) -> np.ndarray:
        return self.density(r) * K_BOLTZMANN * temperature / (self.mu * M_PROTON * self.energy_unit)

    def scattering(self, r: np.ndarray) -> np.ndarray:
        return KAPPA_ES * self.density(r) * self.length

    def absorption(self, r: np.ndarray, temperature: np.ndarray) -> np.ndarray:
        return KAPPA_FF * self.density(r) ** 2 * temperature**-3.5 * self.length

    def emission(self, r: np.ndarray, temperature: np.ndarray) -> np.ndarray:
        return self.absorption(r, temperature) * A_RAD * temperature**4 / self.energy_unit


def thin_luminosity(model: Model) -> float:
    """Net luminosity at R_PROBE from the adiabat, with redshift and capture but no opacity."""

    def integrand(log_r: float) -> float:
        r = np.exp(log_r)
        v = -np.sqrt(2 / r)
        # Edge of the escape cone for a static observer, then aberrated into the gas frame.
        edge = np.sign(3 - r) * np.sqrt(max(1 - 27 * (1 - 2 / r) / r**2, 0.0))
        edge = (edge - v) / (1 - v * edge)
        escaping = 0.5 * (1 - edge) + 0.25 * v * (1 - edge**2)  # integral of (1 + v mu) dmu / 2
        # Radiation from outside the probe counts only if it is captured, and then negatively.
        return 4 * np.pi * r**3 * model.emission(r, model.adiabat(r)) * (escaping - (r > R_PROBE))

    knots = np.log([2, 3, R_PROBE, model.r_out])
    return sum(quad(integrand, a, b, epsabs=0, epsrel=1e-9)[0] for a, b in zip(knots, knots[1:]))


def moments(q: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """E, F, P under M1 from the log rest-frame energy q[0] and the rapidity q[1]."""
    third, stretch = np.exp(q[0]) / 3, 4 * np.sinh(q[1]) ** 2
    return third * (3 + stretch), 2 * third * np.sinh(2 * q[1]), third * (1 + stretch)


class M1Solver:
    """Second-order finite volumes in ln r, implicit in time; the third unknown is ln(T / adiabat)."""

    def __init__(self, model: Model, cells: int, r_in: float = 1.8) -> None:
        self.model, self.step = model, np.log(model.r_out / r_in) / cells
        padded = r_in * np.exp(self.step * (np.arange(-2, cells + 2) + 0.5))
        self.r, self.faces = padded[2:-2], r_in * np.exp(self.step * np.arange(cells + 1))
        start = np.zeros((3, cells + 4))
        start[0] = np.log(3 * model.pressure_ratio * model.pressure(padded, model.adiabat(padded)))
        self.initial, self.outer = start[:, 2:-2], start[:, -2:]

    def temperature(self, q: np.ndarray) -> np.ndarray:
        return self.model.adiabat(self.r) * np.exp(q[2])

    def rate(self, q: np.ndarray) -> np.ndarray:
        """Time derivatives of E, F and ln T."""
        m, r, rf = self.model, self.r, self.faces
        inner = q[:, :1] + (q[:, :1] - q[:, 1:2]) * np.array([2, 1])
        g = np.hstack([inner, q, self.outer])
        a, b = np.diff(g)[:, :-1], np.diff(g)[:, 1:]
        smooth = self.step**2  # van Albada limiter, inactive on resolved gradients
        slope = (a + b) * (a * b + smooth) / (a * a + b * b + 2 * smooth)
        left, right = (g[:, 1:-1] + slope / 2)[:, :-1], (g[:, 1:-1] - slope / 2)[:, 1:]

        # HLL fluxes.
        vf, sonic = -np.sqrt(2 / rf), np.arctanh(3**-0.5)
        low = np.minimum(np.tanh(np.minimum(left[1], right[1]) - sonic) + vf, 0)
        high = np.maximum(np.tanh(np.maximum(left[1], right[1]) + sonic) + vf, 0)
        ml, mr = np.array(moments(left)), np.array(moments(right))
        flux = (high * (ml[1:] + vf * ml[:2]) - low * (mr[1:] + vf * mr[:2])
                + low * high * (mr[:2] - ml[:2])) / (high - low)
        change = -np.diff(rf**2 * flux) / (r**3 * self.step)

        (e, f, p), v, temperature = moments(q), -np.sqrt(2 / r), self.temperature(q)
        kappa = m.absorption(r, temperature)
        heating = kappa * e - m.emission(r, temperature)
        return np.array([
            change[0] - (e - 1.5 * p) * v / r - heating,
            change[1] + (e - p + 0.5 * f * v) / r - (kappa + m.scattering(r)) * f,
            -v * np.diff(right[2]) / (r * self.step) + (m.gamma - 1) * heating / m.pressure(r, temperature),
        ])

    def advance(self, old: np.ndarray, dt: float) -> np.ndarray | None:
        """One backward-Euler step by Newton's method, or None if that fails."""

        def stored(q: np.ndarray) -> np.ndarray:
            return np.array([*moments(q)[:2], q[2]])

        before, q, size, band = stored(old), old.copy(), old.size, 8
        for _ in range(25):
            energy = moments(q)[0]
            weight = np.array([1 / energy, 1 / energy, np.ones_like(energy)]) / (1 / dt + 1 / self.r)

            def defect(x: np.ndarray) -> np.ndarray:
                return (weight * ((stored(x) - before) / dt - self.rate(x))).T.ravel()

            base, matrix = defect(q), np.zeros((2 * band + 1, size))
            for colour in range(2 * band + 1):  # columns this far apart share no row
                columns, nudge = np.arange(colour, size, 2 * band + 1), np.zeros(size)
                nudge[columns] = 1e-8
                response = np.pad((defect(q + nudge.reshape(-1, 3).T) - base) / 1e-8, band)
                matrix[:, columns] = response[columns + np.arange(2 * band + 1)[:, None]]
            update = solve_banded((band, band), matrix, -base).reshape(-1, 3).T
            q += np.clip(update, -0.3, 0.3)
            if np.abs(update).max() < 1e-7:
                return q
        return None

    def evolve(self, growth: float, t_end: float = 1e7) -> tuple[np.ndarray, np.ndarray]:
        """Final state and the history (t, comoving luminosity), with steps of growth * t."""
        q, t, dt, history = self.initial, 0.0, 1e-6, []
        while t < t_end:
            new = self.advance(q, dt)
            if new is None:
                dt /= 4
                require(dt > 1e-14, "the time step collapsed")
                continue
            q, t = new, t + dt
            history.append((t, self.probe(q)[0]))
            dt = min(1.5 * dt, max(growth * t, 10.0))
        return q, np.array(history)

    def refine(self, coarse: M1Solver, q: np.ndarray) -> np.ndarray:
        """Steady state on this grid, starting from a steady state on another."""
        q = np.array([np.interp(np.log(self.r), np.log(coarse.r), row) for row in q])
        dt = 10.0
        while dt < 1e13:
            new = self.advance(q, dt)
            q, dt = (q, dt / 3) if new is None else (new, dt * 4)
            require(dt > 1e-6, "the time step collapsed")
        return q

    def luminosities(self, q: np.ndarray) -> np.ndarray:
        """4 pi r^2 Fhat, and the luminosity at infinity -4 pi r^2 R^r_t."""
        (e, f, p), v = moments(q), -np.sqrt(2 / self.r)
        return 4 * np.pi * self.r**2 * np.array([f, (1 + v * v) * f + v * (e + p)])

    def probe(self, q: np.ndarray) -> list[float]:
        return [float(np.interp(R_PROBE, self.r, row)) for row in self.luminosities(q)]

    def energy_error(self, q: np.ndarray) -> float:
        """Mismatch of the Killing-energy balance from r = 3 to R_PROBE, which the scheme does not impose."""
        m, r, temperature, (e, f, _) = self.model, self.r, self.temperature(q), moments(q)
        kappa = m.absorption(r, temperature)
        gain = m.emission(r, temperature) - kappa * e + np.sqrt(2 / r) * (kappa + m.scattering(r)) * f
        inside = (r > 3) & (r < R_PROBE)
        shell, total = (4 * np.pi * r**3 * gain * self.step)[inside], self.luminosities(q)[1, inside]
        return float((shell.sum() - (shell[0] + shell[-1]) / 2 - total[-1] + total[0]) / total[-1])


def monte_carlo(model: Model, radii: np.ndarray, temperature: np.ndarray, packets: int,
                scatter: bool = True) -> tuple[float, float]:
    """Net luminosity at infinity through R_PROBE, and its standard error, by exact transport.

    Scattering is isotropic and elastic in the gas frame. Absorption and radiation entering at
    r_out are left out.
    """
    rng, span = np.random.default_rng(1), np.log(model.r_out / 2)
    r = 2 * np.exp(span * (np.arange(packets) + 0.5) / packets)
    mu, alive = rng.uniform(-1, 1, packets), np.arange(packets)
    local_t = np.exp(np.interp(np.log(r), np.log(radii), np.log(temperature)))
    # Killing energy = comoving energy * (1 + v mu); it changes only at a scattering.
    killing = 4 * np.pi * r**3 * span * model.emission(r, local_t) * (1 - np.sqrt(2 / r) * mu)
    depth, tally = rng.exponential(size=packets), np.zeros(packets)

    def motion(r: np.ndarray, mu: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        v = -np.sqrt(2 / r)
        return mu + v, (1 - mu * mu) * (1 + 1.5 * mu * v) / r

    while alive.size:
        chi = model.scattering(r) * (1.0 if scatter else 1e-30)
        hit = depth < 0.03 * r * chi
        dt = np.where(hit, depth / chi, 0.03 * r)
        dr, dmu = motion(r, mu)
        middle = r + dr * dt / 2
        # The path to a scattering is corrected for the change of opacity along it.
        ratio = (r / middle) ** 1.5
        dt = np.where(hit, dt / ratio, dt)
        dr, dmu = motion(r + dr * dt / 2, mu + dmu * dt / 2)
        moved, mu, depth = r + dr * dt, mu + dmu * dt, depth - chi * ratio * dt
        tally[alive] += killing * ((moved > R_PROBE).astype(float) - (r > R_PROBE))
        r, v = moved, -np.sqrt(2 / moved[hit])
        fresh = rng.uniform(-1, 1, v.size)
        killing[hit] *= (1 + v * fresh) / (1 + v * mu[hit])
        mu[hit], depth[hit] = fresh, rng.exponential(size=v.size)
        keep = (r > 2) & (r < model.r_out)
        r, mu, killing, depth, alive = r[keep], mu[keep], killing[keep], depth[keep], alive[keep]
    return float(tally.mean()), float(tally.std() / np.sqrt(packets))


def settling_time(history: np.ndarray, tolerance: float) -> float:
    """Time after which the luminosity stays within tolerance of its final value."""
    return float(history[np.flatnonzero(np.abs(history[:, 1] / history[-1, 1] - 1) > tolerance)[-1] + 1, 0])


def write_model(path: Path, model: Model) -> list[float]:
    """Write the steady M1 profile and return the summary numbers."""
    coarse, medium, fine = (M1Solver(model, cells) for cells in (256, 1024, 2048))
    q_coarse, history = coarse.evolve(growth=0.06)
    q_medium = medium.refine(coarse, q_coarse)
    q = fine.refine(medium, q_medium)
    comoving, at_infinity = fine.probe(q)
    change, balance = comoving / medium.probe(q_medium)[0] - 1, fine.energy_error(q)
    require(max(abs(change), abs(balance)) < 5e-3, f"not converged: {change}, {balance}")
    (e, f, _), r = moments(q), fine.r
    table = np.column_stack([r, model.density(r), fine.temperature(q), e * model.energy_unit,
                             f * model.energy_unit * C, *fine.luminosities(q)])
    write_table(path, [
        "Steady M1 radiation on free-fall accretion. r in GM/c^2, rho in g/cm^3, T in K, Ehat in erg/cm^3,",
        "Fhat in erg/cm^2/s; L_comoving = 4 pi r^2 Fhat and L_infinity = -4 pi r^2 R^r_t, both over L_Edd.",
        pairs(mdot=model.mdot, T_out=model.t_out, f_p=model.pressure_ratio, gamma=model.gamma,
              mass=model.mass, mu=model.mu, r_out=model.r_out),
        f"check: change_from_1024_to_2048_cells={change:.1e} killing_energy_balance={balance:.1e}",
    ], "r,rho,T,Ehat,Fhat,L_comoving,L_infinity", table[(r > 2) & (r < 0.95 * model.r_out)][::32], digits=7)
    return [comoving, at_infinity, *monte_carlo(model, r, fine.temperature(q), 200_000), thin_luminosity(model),
            *(settling_time(history, tolerance) for tolerance in (0.1, 0.03, 0.01)),
            *np.interp([1e4, 2e4, 5e4], *history.T)]


# Sadowski et al. (2013): parameters and the quoted L/L_Edd.
PAPER_MODELS = {
    "E1T6": (Model(1, 1e6, 1.2e-4), 8.73e-8),
    "E10T5": (Model(10, 1e5, 1.2e-7), 3.26e-6),
    "E10T6": (Model(10, 1e6, 1.2e-4), 6.51e-6),
    "E10T7": (Model(10, 1e7, 1.2e-1), 1.45e-5),
    "E100T6": (Model(100, 1e6, 1.2e-4), 2.00e-4),
}

if __name__ == "__main__":
    directory = output_directory(__doc__)
    summary: list[list[float | str]] = [
        [name, m.mdot, m.t_out, m.pressure_ratio, quoted, *write_model(directory / f"bondi_{name}.csv", m)]
        for name, (m, quoted) in PAPER_MODELS.items()]
    write_table(directory / "bondi_luminosity.csv", [
        "Steady luminosity at r = 1000 over L_Edd = 4 pi G M c / 0.4; Mdot_Edd = L_Edd / c^2; M = 3 Msun; mu = 1.",
        "kappa = 1.7e-25 T^-3.5 (rho/m_p)^2 and kappa_es = 0.4 rho per cm; r_out = 2e4; prescribed free fall.",
        "L_m1_comoving = 4 pi r^2 Fhat; the other computed luminosities are -4 pi r^2 R^r_t.",
        "L_transport: Monte Carlo, no closure, no light entering at r_out. L_thin: adiabatic gas, no opacity.",
        "t_*: time (GM/c^3) after which L_m1_comoving stays within 10, 3 and 1%, from the paper's initial state.",
        "L_at_*: L_m1_comoving at that time, before the gas has finished cooling (256 cells, first order in time).",
    ], "model,mdot,T_out,f_p,L_paper,L_m1_comoving,L_m1_infinity,L_transport,L_transport_error,L_thin,"
       "t_10,t_3,t_1,L_at_1e4,L_at_2e4,L_at_5e4", summary, digits=4)
