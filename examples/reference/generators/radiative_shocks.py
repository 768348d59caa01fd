"""Stationary relativistic radiative shocks with Eddington or M1 closure.

With rho u^x fixed, the steady equations are d T^{x nu}/dx = G^nu = -d R^{x nu}/dx.
They are integrated for the state y = (ln u^x, ln p, ln e, w), where (e, w) is
(Ehat, Fhat/Ehat) for Eddington closure, and the energy density and rapidity of the
radiation rest frame for M1. The total fluxes are not imposed, so their constancy
checks the integration. A discontinuity, in the gas or in the radiation, keeps
R^{x nu} continuous: it lies where two solution curves cross in that plane.
Structures that are not covered (no precursor, or a smooth passage through the gas
sonic point) raise an error.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, root

from table_io import output_directory, pairs, require, write_table

SONIC_RAPIDITY = np.arctanh(1 / np.sqrt(3))
SEED = 1e-7  # distance from equilibrium at which the linear tail takes over


@dataclass(frozen=True)
class Tube:
    """Upstream LTE state and material; both opacities are per unit rest mass."""

    gamma: float
    sigma: float
    kappa: float
    rho: float
    p: float
    ux: float
    kappa_es: float = 0.0


@dataclass(frozen=True)
class Flow:
    """The steady equations of one tube under one closure ("eddington" or "m1")."""

    tube: Tube
    closure: str

    def primitives(self, y: np.ndarray) -> np.ndarray:
        """rho, p, u^x, Ehat, Fhat."""
        u, p, e = np.exp(y[:3])
        rho = self.tube.rho * self.tube.ux / u
        if self.closure == "eddington":
            return np.array([rho, p, u, e, e * y[3]])
        drift = y[3] - np.arcsinh(u)
        return np.array([rho, p, u, e * (1 + 4 / 3 * np.sinh(drift) ** 2), 2 / 3 * e * np.sinh(2 * drift)])

    def gas_flux(self, y: np.ndarray) -> np.ndarray:
        """T^{xt} - rho u^x and T^{xx}."""
        u, p = np.exp(y[:2])
        t, lorentz = self.tube, np.sqrt(1 + u * u)
        mass, heat = t.rho * t.ux, t.gamma / (t.gamma - 1) * p
        return np.array([mass * u * u / (1 + lorentz) + heat * lorentz * u, mass * u + heat * u * u + p])

    def radiation_flux(self, y: np.ndarray) -> np.ndarray:
        """R^{xt} and R^{xx}: a boosted isotropic field plus, for Eddington, a comoving flux."""
        u, f = (np.exp(y[0]), y[3]) if self.closure == "eddington" else (np.sinh(y[3]), 0.0)
        gu = u * np.sqrt(1 + u * u)
        return np.exp(y[2]) * np.array([4 / 3 * gu + (1 + 2 * u * u) * f, (1 + 4 * u * u) / 3 + 2 * gu * f])

    def force(self, y: np.ndarray) -> np.ndarray:
        """G^t and G^x."""
        rho, p, u, energy, flux = self.primitives(y)
        t, lorentz = self.tube, np.sqrt(1 + u * u)
        heating = t.kappa * rho * (energy - 4 * t.sigma * (p / rho) ** 4)
        push = (t.kappa + t.kappa_es) * rho * flux
        return np.array([heating * lorentz + push * u, heating * u + push * lorentz])

    def slope(self, y: np.ndarray) -> np.ndarray:
        """dy/dx, with the flux Jacobian taken by complex steps."""
        probes = y[:, None] + 1e-30j * np.eye(4)
        jacobian = np.vstack([self.gas_flux(probes), self.radiation_flux(probes)]).imag * 1e30
        force = self.force(y)
        return np.linalg.solve(jacobian, np.concatenate([force, -force]))

    def gas_mach(self, y: np.ndarray) -> float:
        """Positive where the gas is supersonic, negative where it is subsonic."""
        rho, p, u = self.primitives(y)[:3]
        g = self.tube.gamma
        return np.arcsinh(u) / np.arctanh(np.sqrt(g * p / (rho + g / (g - 1) * p))) - 1

    def radiation_mach(self, y: np.ndarray) -> float:
        """Zero where a radiation characteristic stands still."""
        return abs(y[3] if self.closure == "m1" else np.arcsinh(np.exp(y[0]))) / SONIC_RAPIDITY - 1

    def equilibrium(self, u: float, p: float) -> np.ndarray:
        """The LTE state with given velocity and gas pressure."""
        t = self.tube
        energy = 4 * t.sigma * (p * u / (t.rho * t.ux)) ** 4
        return np.array([*np.log([u, p, energy]), np.arcsinh(u) if self.closure == "m1" else 0.0])

    def total_flux(self, y: np.ndarray) -> np.ndarray:
        return self.gas_flux(y) + self.radiation_flux(y)

    def end_states(self) -> tuple[np.ndarray, np.ndarray]:
        """The upstream state and the compressed LTE state with the same total fluxes."""
        left = self.equilibrium(self.tube.ux, self.tube.p)
        energy, momentum = self.total_flux(left)

        def balanced(u: float) -> np.ndarray:
            log_p = brentq(lambda z: self.total_flux(self.equilibrium(u, np.exp(z)))[1] - momentum,
                           -80, np.log(momentum), xtol=1e-15)
            return self.equilibrium(u, np.exp(log_p))

        return left, balanced(brentq(lambda u: self.total_flux(balanced(u))[0] - energy,
                                     1e-4 * self.tube.ux, 0.99 * self.tube.ux, xtol=1e-300, rtol=1e-15))

    def other_gas_branch(self, y: np.ndarray) -> np.ndarray:
        """The supersonic gas state with the same gas fluxes as the subsonic state y."""
        t, (energy, momentum) = self.tube, self.gas_flux(y)

        def state(u: float) -> np.ndarray:
            p = (momentum - t.rho * t.ux * u) / (1 + t.gamma / (t.gamma - 1) * u * u)
            return np.array([np.log(u), np.log(p), y[2], y[3]])

        return state(brentq(lambda u: self.gas_flux(state(u))[0] - energy, 1.001 * np.exp(y[0]),
                            (1 - 1e-12) * momentum / (t.rho * t.ux), xtol=1e-300, rtol=1e-15))


@dataclass(frozen=True)
class Curve:
    """A solution curve s -> (y, x) for s in [0, length]; s is close to arc length."""

    at: Callable[[np.ndarray | float], np.ndarray]
    length: float
    ends_at: str  # "gas", "radiation" (sonic points) or "equilibrium"


def follow(flow: Flow, start: np.ndarray, direction: int, target: np.ndarray) -> Curve:
    """Integrate along direction * x up to a sonic point, the target state or a runaway."""
    scale = (flow.tube.kappa + flow.tube.kappa_es) * flow.tube.rho
    sides = np.sign([flow.gas_mach(start), flow.radiation_mach(start)])

    def tangent(_: float, z: np.ndarray) -> np.ndarray:
        # Using the Mach factors keeps the field smooth across both sonic lines.
        y = z[:4]
        factor = sides[0] * sides[1] * flow.gas_mach(y) * flow.radiation_mach(y)
        vector = factor * np.append(flow.slope(y), 1.0)
        return direction * vector / np.hypot(np.linalg.norm(vector[:4]), scale * vector[4])

    events = {
        "gas": lambda _, z: flow.gas_mach(z[:4]),
        "radiation": lambda _, z: flow.radiation_mach(z[:4]),
        "equilibrium": lambda _, z: np.linalg.norm(z[:4] - target) - 0.01 * SEED,
        "runaway": lambda _, z: np.linalg.norm(z[:4] - start) - 20,
    }
    for event in events.values():
        setattr(event, "terminal", True)
    result = solve_ivp(tangent, (0, 1e4), np.append(start, 0.0), "LSODA", dense_output=True,
                       events=list(events.values()), rtol=1e-12, atol=1e-13)
    require(result.status == 1, "the integration did not reach an end point")
    return Curve(result.sol, result.t[-1], next(n for n, hit in zip(events, result.t_events) if hit.size))


def leave(flow: Flow, state: np.ndarray, direction: int) -> tuple[np.ndarray, float]:
    """Offset and rate of the one mode that grows away from an equilibrium along direction * x."""
    jacobian = np.array([flow.slope(state + d) - flow.slope(state - d) for d in 1e-6 * np.eye(4)]).T / 2e-6
    rates, vectors = np.linalg.eig(jacobian)
    dynamic = np.argsort(np.abs(rates))[2:]  # the other two only change the invariants
    growing = [i for i in dynamic if direction * rates[i].real > 0]
    require(len(growing) == 1, "the end state is not a saddle")
    vector = vectors[:, growing[0]].real
    # The gas slows down with increasing x.
    return -SEED * direction * np.sign(vector[0]) * vector, rates[growing[0]].real


def crossing(flow: Flow, a: Curve, b: Curve) -> tuple[float, float] | None:
    """Parameters at which two curves carry the same radiation fluxes, if any."""
    sa, sb = (c.length * np.sin(np.linspace(0, np.pi / 2, 1500)) for c in (a, b))
    pa, pb = (np.array([1, 1j]) @ flow.radiation_flux(c.at(s)) for c, s in ((a, sa), (b, sb)))
    da, db, gap = np.diff(pa)[:, None], np.diff(pb)[None, :], pb[None, :-1] - pa[:-1, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        ta, tb = ((gap.conj() * d).imag / (da.conj() * db).imag for d in (db, da))
    hits = np.argwhere((ta >= 0) & (ta <= 1) & (tb >= 0) & (tb <= 1))
    if not hits.size:
        return None
    i, j = hits[0]
    found = root(lambda s: (flow.radiation_flux(a.at(s[0])) - flow.radiation_flux(b.at(s[1]))) / abs(pa[i]),
                 [sa[i], sb[j]], tol=1e-14)
    require(np.max(np.abs(found.fun)) < 1e-10, "the jump conditions did not converge")
    return found.x[0], found.x[1]


def structure(flow: Flow) -> tuple[list[np.ndarray], dict[str, float]]:
    """Finely sampled smooth pieces (rows y, x) in order of x, and where the jumps are."""
    left, right = flow.end_states()

    def piece(curve: Curve, end: float, anchor: float, x_anchor: float = 0.0) -> np.ndarray:
        z = curve.at(end * np.sin(np.linspace(0, np.pi / 2, 40001)) ** 2)
        z[4] += x_anchor - curve.at(anchor)[4]
        if anchor == end:
            z[4, -1] = x_anchor
        return z if z[4, -1] > z[4, 0] else z[:, ::-1]

    def tail(state: np.ndarray, edge: np.ndarray, rate: float) -> np.ndarray:
        dx = -np.sign(rate) * np.geomspace(1e-3 / abs(rate), 1e3, 400)
        dx.sort()
        return np.vstack([state[:, None] + np.outer(edge[:4] - state, np.exp(rate * dx)), edge[4] + dx])

    offset, left_rate = leave(flow, left, +1)
    upstream = follow(flow, left + offset, +1, right)
    if upstream.ends_at == "equilibrium":
        middle = 0.5 * (flow.primitives(left)[0] + flow.primitives(right)[0])
        anchor = brentq(lambda s: flow.primitives(upstream.at(s))[0] - middle, 0, upstream.length, xtol=1e-14)
        pieces, jumps = [piece(upstream, upstream.length, anchor)], {}
        right_rate = -1.0  # immaterial: the curve ends within 0.01 SEED of the right state
    else:
        offset, right_rate = leave(flow, right, -1)
        downstream = follow(flow, right + offset, -1, left)
        if hit := crossing(flow, upstream, downstream):
            pieces = [piece(upstream, hit[0], hit[0]), piece(downstream, hit[1], hit[1])]
            before, after = pieces[0][:4, -1], pieces[1][:4, 0]
            jumps = {f"x_{name}_jump": 0.0
                     for name, mach in (("gas", flow.gas_mach), ("radiation", flow.radiation_mach))
                     if mach(before) * mach(after) < 0}
        else:
            # M1 only: the radiation turns sonic at the gas sub-shock and streams upstream faster
            # than its own waves. It joins the ambient field at a sonic node or in a jump.
            require(downstream.ends_at == "radiation", "unsupported shock structure")
            start = flow.other_gas_branch(downstream.at(downstream.length)[:4])
            start[3] = -SONIC_RAPIDITY * (1 + 1e-9)
            precursor = follow(flow, start, -1, left)
            ends = upstream.length, precursor.length
            smooth = np.linalg.norm((upstream.at(ends[0]) - precursor.at(ends[1]))[:4]) < 1e-6
            hit = ends if smooth else crossing(flow, upstream, precursor)
            if hit is None:
                raise RuntimeError("unsupported shock structure")
            front = float(precursor.at(hit[1])[4])
            pieces = [piece(upstream, hit[0], hit[0], front), piece(precursor, hit[1], 0.0),
                      piece(downstream, downstream.length, downstream.length)]
            if smooth:
                pieces[:2] = [np.hstack(pieces[:2])]
            jumps = {"x_radiation_sonic_point" if smooth else "x_radiation_jump": front, "x_gas_jump": 0.0}
    # Drop samples at which round-off makes x step backwards next to a sonic point.
    pieces = [z[:, np.append(True, z[4, 1:] > np.maximum.accumulate(z[4])[:-1])] for z in pieces]
    pieces[0] = np.hstack([tail(left, pieces[0][:, 0], left_rate), pieces[0]])
    pieces[-1] = np.hstack([pieces[-1], tail(right, pieces[-1][:, -1], right_rate)])
    return pieces, jumps


def thin_out(table: np.ndarray, scale: np.ndarray, tolerance: float) -> np.ndarray:
    """Keep just enough rows (x, ...) for linear interpolation to meet tolerance * scale."""
    keep, stack = {0, len(table) - 1}, [(0, len(table) - 1)]
    while stack:
        i, j = stack.pop()
        weight = (table[i:j, :1] - table[i, 0]) / (table[j, 0] - table[i, 0])
        error = np.max(np.abs(table[i:j, 1:] - table[i, 1:] - weight * (table[j, 1:] - table[i, 1:])) / scale, axis=1)
        if error.max() > tolerance:
            k = i + int(error.argmax())
            keep.add(k)
            stack += [(i, k), (k, j)]
    return table[sorted(keep)]


def write_shock(path: Path, tube: Tube, closure: str, half_width: float = 20.0,
                tabulated_right: tuple[float, ...] = ()) -> None:
    """Tabulate one shock on [-half_width, half_width]."""
    flow, tolerance = Flow(tube, closure), 1e-5
    left, right = flow.end_states()
    pieces, jumps = structure(flow)
    drift = max(np.max(np.abs(flow.total_flux(z).T / flow.total_flux(left) - 1)) for z in pieces)
    require(drift < 1e-8, f"the invariants drift by {drift}")

    tables = []
    for z in pieces:
        x = np.unique(np.clip(z[4], -half_width, half_width))
        if x.size > 1:
            tables.append(np.column_stack([x, *(np.interp(x, z[4], q) for q in flow.primitives(z))]))
    scale = np.max(np.abs(np.vstack(tables)[:, 1:]), axis=0)
    rows = np.vstack([thin_out(table, scale, tolerance) for table in tables])

    def named(suffix: str, values: np.ndarray | tuple[float, ...]) -> str:
        return pairs(**{f"{name}_{suffix}": v for name, v in zip(("rho", "p", "ux", "Ehat"), values)})

    write_table(path, [
        "Stationary radiative shock; ux = four-velocity, Ehat and Fhat are fluid-frame, T = p/rho, a_rad = 4 sigma.",
        "x = 0 at the sub-shock, or at mid-density if the wave is continuous. A repeated x gives both sides of a jump.",
        f"Linear interpolation is good to {tolerance:g} of each column's maximum.",
        "_L and _R are the exact LTE states at x = -inf and +inf; the first and last rows may differ from them.",
        pairs(closure=closure, gamma=tube.gamma, sigma=tube.sigma, kappa_over_rho=tube.kappa,
              kappa_es_over_rho=tube.kappa_es),
        named("L", flow.primitives(left)),
        named("R", flow.primitives(right)),
        *([named("R_paper", tabulated_right)] if tabulated_right else []),
        pairs(jumps=len(pieces) - 1, **jumps),
        f"check: flux_invariant_drift={drift:.1e}",
    ], "x,rho,p,ux,Ehat,Fhat", rows, digits=11)


# Sadowski et al. (2013): upstream parameters and the rounded right state (rho, p, u^x, Ehat).
PAPER_TUBES = {
    "1": (Tube(5 / 3, 3.085e9, 0.4, 1.0, 3.0e-5, 0.015), (2.4, 1.61e-4, 6.25e-3, 2.51e-7)),
    "2": (Tube(5 / 3, 1.953e4, 0.2, 1.0, 4.0e-3, 0.25), (3.11, 4.512e-2, 8.04e-2, 3.46e-3)),
    "3a": (Tube(2.0, 3.858e-8, 0.3, 1.0, 60.0, 10.0), (8.0, 2.34e3, 1.25, 1.14e3)),
    "3b": (Tube(2.0, 3.858e-8, 25.0, 1.0, 60.0, 10.0), (8.0, 2.34e3, 1.25, 1.14e3)),
    "4a": (Tube(5 / 3, 3.470e7, 0.08, 1.0, 6.0e-3, 0.69), (3.65, 3.59e-2, 0.189, 1.3)),
    "4b": (Tube(5 / 3, 3.470e7, 0.7, 1.0, 6.0e-3, 0.69), (3.65, 3.59e-2, 0.189, 1.3)),
}

if __name__ == "__main__":
    directory = output_directory(__doc__)
    for label, (paper_tube, paper_right) in PAPER_TUBES.items():
        for name in ("eddington", "m1"):
            write_shock(directory / f"radshock_{label}_{name}.csv", paper_tube, name, tabulated_right=paper_right)
