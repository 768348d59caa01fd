"""Hands a snapshot to yt. docs/analysis.md lists the fields."""

from __future__ import annotations

from typing import Any, Dict, Tuple

import numpy as np

from .mesh import COORDINATES, Mesh, mesh_of, proper_volumes
from .output import Snapshot
from .text import Named

LIGHT_SPEED = 2.99792458e10  # cm/s
SOLAR_GM = 1.3271244e26      # cm^3/s^2

# yt's name of each chart, and of its axes in our order.
GEOMETRIES = {"cartesian": ("cartesian", ("x", "y", "z")), "cylindrical": ("polar", ("r", "theta", "z")),
              "spherical": ("spherical", ("r", "theta", "phi"))}

ENERGY_DENSITY = "code_mass/(code_length*code_time**2)"
FLUX = "code_mass/code_time**3"

# The name and unit in yt of a snapshot's scalars and vectors.
SCALARS = {"rho": ("density", "code_mass/code_length**3"), "p": ("pressure", ENERGY_DENSITY),
           "E": ("radiation_energy_density", ENERGY_DENSITY),
           "Ehat": ("comoving_radiation_energy_density", ENERGY_DENSITY)}
VECTORS = {"u": ("four_velocity", "code_velocity"), "B": ("magnetic_field", "code_magnetic"),
           "F": ("radiation_flux", FLUX), "Fhat": ("comoving_radiation_flux", FLUX)}

Fields = Dict[str, Tuple[np.ndarray, str]]


def to_yt(snapshot: Snapshot, *, solar_masses: float | None = None, density: float | None = None) -> Any:
    """The snapshot as a yt dataset in memory, in cgs if it has units and else in code units.

    A run without units may be given some: the black hole's mass, and the g/cm^3 that rho = 1 stands for.
    """
    yt = _imported_yt()
    scales = _scales(snapshot, solar_masses, density)
    mesh = mesh_of(snapshot)
    fields = _fields(snapshot, mesh)
    dataset = yt.load_uniform_grid(
        dict(fields), mesh.shape, bbox=np.array([x[[0, -1]] for x in mesh.edges]), cell_widths=_stretched_widths(mesh),
        geometry=GEOMETRIES[snapshot.chart][0], periodicity=(False, False, False), sim_time=snapshot.time,
        unit_system="cgs" if scales else "code", **_code_units(*(scales or (1.0, 1.0))))
    dataset.gamma = snapshot.gamma
    dataset.parameters.update(snapshot.parameters)
    _show_as_gas(dataset, fields)
    return dataset


def _imported_yt() -> Any:
    try:
        import yt
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(f"to_yt needs yt (pip install yt, or Debian's python3-yt): {error}") from error
    return yt


def _scales(snapshot: Snapshot, solar_masses: float | None, density: float | None) -> tuple[float, float] | None:
    """The code's length and density in cgs, if they are known."""
    if solar_masses is None and density is None:
        return (snapshot.units["length_cm"], snapshot.units["density_g_per_cm3"]) if snapshot.units else None
    if snapshot.units:
        raise ValueError(f"{snapshot.path} has units of its own, so solar_masses and density cannot be chosen")
    if solar_masses is None or density is None or not (0 < solar_masses < np.inf and 0 < density < np.inf):
        raise ValueError(f"solar_masses = {solar_masses} and density = {density}: both must be positive numbers")
    return solar_masses * SOLAR_GM / LIGHT_SPEED**2, density


def _code_units(length: float, density: float) -> dict[str, tuple[float, str]]:
    """The code has c = 1, and a magnetic pressure of b^2/2 where cgs has b^2/(8 pi)."""
    return {"length_unit": (length, "cm"), "time_unit": (length / LIGHT_SPEED, "s"),
            "mass_unit": (density * length**3, "g"), "velocity_unit": (LIGHT_SPEED, "cm/s"),
            "magnetic_unit": (np.sqrt(4 * np.pi * density) * LIGHT_SPEED, "gauss")}


def _stretched_widths(mesh: Mesh) -> list[np.ndarray] | None:
    """None for a uniform grid, with which yt can do more."""
    widths = [np.diff(x) for x in mesh.edges]
    return None if all(np.ptp(dx) < 1e-9 * dx[0] for dx in widths) else widths


def _fields(snapshot: Snapshot, mesh: Mesh) -> Fields:
    """What has no name in yt, such as a tracer, keeps its own, and is a plain number."""
    axes = GEOMETRIES[snapshot.chart][1]
    known = {ours + component: (f"{name}_{axis}", unit)
             for ours, (name, unit) in VECTORS.items() for component, axis in zip("xyz", axes)}
    known.update(SCALARS)
    fields: Fields = Named(snapshot.path, {})
    for ours in sorted(set(snapshot.fields) - set(COORDINATES[snapshot.chart])):
        name, unit = known.get(ours, (ours, "dimensionless"))
        fields[name] = np.reshape(snapshot[ours], mesh.shape), unit
    return {**fields, **_motion(fields, axes, proper_volumes(snapshot, mesh)), **_magnetic_pressure(fields, axes),
            **_temperatures(fields, snapshot)}


def _vector(fields: Fields, name: str, axes: tuple[str, ...]) -> np.ndarray:
    return np.array([fields[f"{name}_{axis}"][0] for axis in axes])


def _motion(fields: Fields, axes: tuple[str, ...], volume: np.ndarray) -> Fields:
    """v = u/W, and the rest mass rho W V, which is what the solver conserves."""
    u = _vector(fields, "four_velocity", axes)
    lorentz = np.sqrt(1 + (u * u).sum(axis=0))
    mass = fields["density"][0] * lorentz * volume
    return {"lorentz_factor": (lorentz, "dimensionless"), "proper_volume": (volume, "code_length**3"),
            "mass": (mass, "code_mass"), "cell_mass": (mass, "code_mass"),
            **{f"velocity_{axis}": (component / lorentz, "code_velocity") for axis, component in zip(axes, u)}}


def _magnetic_pressure(fields: Fields, axes: tuple[str, ...]) -> Fields:
    """b^2/2 in the fluid frame, where b^2 = (B.B + (u.B)^2) / W^2."""
    if f"magnetic_field_{axes[0]}" not in fields:
        return {}
    u, B = _vector(fields, "four_velocity", axes), _vector(fields, "magnetic_field", axes)
    b2 = ((B * B).sum(axis=0) + (u * B).sum(axis=0) ** 2) / (1 + (u * u).sum(axis=0))
    with np.errstate(divide="ignore", over="ignore"):
        beta = 2 * fields["pressure"][0] / b2
    return {"magnetic_pressure": (b2 / 2, ENERGY_DENSITY), "plasma_beta": (beta, "dimensionless")}


def _temperatures(fields: Fields, snapshot: Snapshot) -> Fields:
    """Only a run with units has a molecular weight."""
    if not snapshot.units:
        return {}
    in_code = {"temperature": fields["pressure"][0] / fields["density"][0]}
    if "T_colour" in fields:
        in_code["colour_temperature"] = fields["T_colour"][0]
    return {name: (values * snapshot.units["temperature_K"], "K") for name, values in in_code.items()}


def _show_as_gas(dataset: Any, fields: Fields) -> None:
    """Makes each field ("gas", name), in place of any that yt would derive as for slow gas in flat space."""
    def copy_of(name: str) -> Any:
        return lambda field, data: data["stream", name]

    for name, (_, unit) in fields.items():
        shown = dataset.quan(1, unit).in_base(dataset.unit_system).units
        dataset.add_field(("gas", name), copy_of(name), sampling_type="cell", units=str(shown), force_override=True)
