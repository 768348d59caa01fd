"""Dumps for ray tracers, read by the formulas of Gammie, McKinney & Toth (2003) and nothing of the package's."""

import subprocess
import sys
from types import SimpleNamespace

import h5py
import numpy as np
import pytest
from made_up import boyer_lindquist, charged_hole, checksum, kerr_schild, made_up

from m1rad_plot import Snapshot, write_iharm
from m1rad_plot.programs import ROOT


def read(path):
    """The four-vectors u and b, in the dump's coordinates. Arrays are [..., i, j, k]."""
    with h5py.File(path) as file:
        header, geom = file["header"], file["header/geom"]
        a, h, gamma = geom["mks/a"][()], geom["mks/hslope"][()], header["gam"][()]
        dx = [geom[f"dx{d}"][()] for d in "123"]
        x1, x2, phi = np.meshgrid(*[geom[f"startx{d}"][()] + (np.arange(header[f"n{d}"][()]) + 0.5) * width
                                    for d, width in zip("123", dx)], indexing="ij")
        prims = np.moveaxis(file["prims"][...].astype(float), -1, 0)
    r, theta = np.exp(x1), np.pi * x2 + (1 - h) / 2 * np.sin(2 * np.pi * x2)
    slope = np.array([r**0, r, np.pi + np.pi * (1 - h) * np.cos(2 * np.pi * x2), r**0])
    g = kerr_schild(a, r, theta) * slope * slope[:, None]
    g_up = np.linalg.inv(g.T).T
    U, B = (np.array([0 * r, *part]) for part in (prims[2:5], prims[5:]))
    lapse, W = (-g_up[0, 0]) ** -0.5, np.sqrt(1 + (g * U * U[:, None]).sum(axis=(0, 1)))
    u = U - W * lapse * g_up[0]
    u_down = (g * u).sum(axis=1)
    b = (B + (B * u_down).sum(axis=0) * u) / u[0]
    return SimpleNamespace(a=a, h=h, r=r, theta=theta, phi=phi, dx=dx, rho=prims[0], p=(gamma - 1) * prims[1], u=u,
                           u_down=u_down, W=W, B=B, b2=(g * b * b[:, None]).sum(axis=(0, 1)),
                           root_g=np.sqrt(-np.linalg.det(g.T)).T)


@pytest.fixture
def dump(tmp_path):
    def written_and_read(snapshot, **options):
        write_iharm(snapshot, tmp_path / "dump.h5", **options)
        return read(tmp_path / "dump.h5")

    return written_and_read


@pytest.mark.parametrize("a", [0.9375, 0])
def test_the_torus_is_that_of_fishbone_and_moncrief(run, dump, a):
    """It circles with the u^t u_phi of the geodesic at its peak, r = 12, and has the beta that was asked for."""
    found = dump(run(f"magnetised_torus --cells 64,48 --spin={a} --beta 30 --steps 0").snapshot())
    assert (found.a, found.h, found.rho.shape) == (a, 0.3, (64, 48, 2))
    torus, r = found.rho > 0.01, 12
    ell = (r**1.5 + a) * (r**2 - 2 * a * r**0.5 + a**2) / (r**1.5 * (r**1.5 - 3 * r**0.5 + 2 * a))
    assert (found.u[0] * found.u_down[3])[torus] == pytest.approx(ell, rel=1e-6)
    assert np.abs(found.u[1:3, torus]).max() < 1e-7
    assert 2 * found.p.max() / found.b2.max() == pytest.approx(30, rel=0.04)


def test_the_field_carries_the_flux_that_crosses_the_solvers_faces(run, dump):
    snapshot = run("magnetised_torus --cells 24,16,4 --t-end 20").snapshot()
    found = dump(snapshot)
    with h5py.File(snapshot.path) as file:
        stored = dict(zip(file.attrs["restart_variables"].decode().split(","), file["restart/values"][...].T))
    for axis, name in enumerate(["Bx", "By", "Bz"], start=1):
        flux = (stored[f"{name}_below"] + stored[f"{name}_above"]) / 2
        if name == "Bx":  # at the centre of its face. Beyond a pole lies the far side, where sqrt(-g) is negative
            far = -np.roll(flux, 2, axis=2)
            flux = flux - np.diff(np.concatenate([far[:, :1], flux, far[:, -1:]], axis=1), 2, axis=1) / 24
        assert flux.any() and found.root_g * found.B[axis] == pytest.approx(flux, rel=1e-6, abs=1e-14)
    assert found.phi == pytest.approx(snapshot["phi"])


def shell(r, theta, phi):
    return 2 + np.sin(3 * np.log(r)) * np.cos(2 * theta) + np.cos(theta) / 2


def falling(path, place, cells=(96, 64, 1)):
    """Gas that falls along r with W = 5/4, in a radial field."""
    return made_up(path, cells, place, lambda r, theta, phi: kerr_schild(-0.5, r, theta), rho=shell,
                   ux=lambda *x: -0.75, Bx=lambda r, *x: 1 / r, By=lambda *x: 0, Bz=lambda *x: 0)


def test_other_maps_are_resampled(tmp_path, dump):
    found = dump(falling(tmp_path / "a.h5", lambda x, y, z: (0.5 + np.exp(3 * x), np.pi * (
        0.5 + 0.7 * (y - 0.5) + 1.2 * (y - 0.5) ** 3), z)))
    assert found.rho.shape == (125, 91, 2)  # ln(20.586/1.5) / ln(1.5317/1.5), and 64/0.7
    inner = np.s_[1:-1, 1:-1]
    bound = (4.5 * (1.6 * np.pi / 64) ** 2 + 9 * (3 / 96) ** 2) / 8  # of linear interpolation: f'' dx^2 / 8
    assert np.abs(found.rho - shell(found.r, found.theta, 0))[inner].max() < bound
    assert found.W == pytest.approx(1.25) and (found.b2 * found.r**2)[inner] == pytest.approx(1, rel=1e-3)
    assert found.a == -0.5 and found.dx[2] * 2 == pytest.approx(2 * np.pi)


def test_uniform_theta_keeps_its_cells(tmp_path, dump):
    found = dump(falling(tmp_path / "a.h5", lambda x, y, z: (1.5 * np.exp(3 * x), 0.1 + (np.pi - 0.2) * y, z)))
    assert found.rho.shape == (96, 64, 2) and found.rho == pytest.approx(shell(found.r, found.theta, 0), rel=1e-6)


@pytest.mark.filterwarnings("ignore:.*no magnetic field")
@pytest.mark.parametrize("model, a, ell", [("1", 0, 4.5), ("kerr", 0.9, 3.4)])
def test_half_a_doughnut_in_boyer_lindquist_coordinates_becomes_a_whole_one(run, dump, model, a, ell):
    """It circles with a constant -u_phi/u_t, which is the same in Kerr-Schild coordinates."""
    found = dump(run(f"polish_doughnut --model {model} --cells 100,40 --steps 0").snapshot())
    assert (found.a, found.rho.shape[1:]) == (a, (80, 2)) and np.array_equal(found.rho, found.rho[:, ::-1])
    torus = found.rho > 0.2 * found.rho.max()
    assert (-found.u_down[3] / found.u_down[0])[torus] == pytest.approx(ell, rel=1e-3)  # r is resampled
    assert np.abs(found.u[1:3, torus]).max() < 1e-7


@pytest.mark.filterwarnings("ignore:.*no magnetic field")
def test_bondis_flow_fills_the_sphere(run, dump):
    """It falls freely from rest at infinity."""
    found = dump(run("bondi --steps 0").snapshot())
    assert found.theta[0, [0, -1], 0] == pytest.approx([np.pi / 128, np.pi * 127 / 128])
    inner = np.s_[:-2]  # the last two cells lie beyond the run's last centre
    assert np.abs(found.u_down[0] + 1)[inner].max() < 1e-3
    assert np.abs(found.u[1] * found.r * np.sqrt(found.r / 2) + 1)[inner].max() < 1e-3


def test_a_field_and_a_pattern_in_boyer_lindquist_coordinates_are_transformed(tmp_path, dump):
    """A scalar moves along phi. The scalars b^2 and u_t, and the flux through a sphere, do not change."""
    a, u, B = 0.8, np.array([-0.5, 0.2, 0.4]), np.array([0.3, -0.7, 1.1])
    found = dump(made_up(tmp_path / "a.h5", (8, 6, 128), lambda x, y, z: (2 * np.exp(x), np.pi * y, z),
                         lambda r, theta, phi: boyer_lindquist(a, r, theta), x3=(0, 2 * np.pi),
                         rho=lambda r, theta, phi: 2 + np.cos(phi),
                         **{vector + axis: lambda *x, value=value: value for vector, values in [("u", u), ("B", B)]
                            for axis, value in zip("xyz", values)}))
    shift = a / 1.2 * np.log((found.r - 1.6) / (found.r - 0.4))  # the horizons are at 1.6 and 0.4
    assert found.rho == pytest.approx(2 + np.cos(found.phi - shift), abs=(2 * np.pi / 128) ** 2 / 8)
    g = boyer_lindquist(a, found.r, found.theta)
    assert found.b2 == pytest.approx((B @ B + (u @ B) ** 2) / (1 + u @ u), rel=1e-5)
    assert found.u_down[3] == pytest.approx(u[2] * np.sqrt(g[3, 3]), rel=1e-5)
    assert found.u[1] * found.r == pytest.approx(u[0] / np.sqrt(g[1, 1]), rel=1e-5)
    assert found.root_g * found.B[1] == pytest.approx(B[0] * np.pi * np.sqrt(g[2, 2] * g[3, 3]), rel=1e-5)


def threaded(path, x2_from, x2_to, parity, flow=0):
    """A part of one sphere with mirror symmetry. The field has the parity +1 of a dipole or -1 of a quadrupole."""
    def place(x, y, z):
        return 2 * np.exp(x), np.pi * y + 0.35 * np.sin(2 * np.pi * y), z

    def B_theta(r, theta, phi):
        return np.sin(theta) if parity > 0 else np.sin(2 * theta)

    def B_r(r, theta, phi):
        return np.cos(theta) if parity > 0 else np.cos(2 * theta)

    n = round(16 * (x2_to - x2_from))
    made_up(path, (4, n, 1), place, lambda r, theta, phi: kerr_schild(0.5, r, theta), x2=(x2_from, x2_to),
            rho=lambda r, theta, phi: 2 + np.sin(theta), ux=lambda r, theta, phi: -np.sin(theta),
            uy=lambda r, theta, phi: np.cos(theta), uz=lambda *x: 0.3, Bx=B_r, By=B_theta, Bz=B_r)
    faces = B_theta(*place(0, np.linspace(x2_from, x2_to, n + 1), 0))
    with h5py.File(path, "r+") as file:
        file.attrs["restart_variables"] = np.bytes_("Bx_below,By_below,By_above,Bz_below")
        values = np.ones((1, n, 4, 4))
        values[..., 1], values[..., 2] = faces[:-1, None], faces[1:, None]
        file["restart/values"], file.attrs["checksum"] = values, checksum(values)
        file["flow/mass_0"], file["flow/mass_1"] = np.ones((1, 1, 5)), np.full((1, 1, n + 1), flow, float)
        file.create_group("checksums")
    return Snapshot(path)


@pytest.mark.parametrize("parity", [1, -1])
@pytest.mark.parametrize("x2", [(0, 0.5), (0.5, 1)])
def test_a_hemisphere_gives_the_dump_of_its_whole_sphere(tmp_path, dump, parity, x2):
    whole, half = dump(threaded(tmp_path / "a.h5", 0, 1, parity)), dump(threaded(tmp_path / "b.h5", *x2, parity))
    assert half.h == pytest.approx(0.3)
    for name in ("theta", "rho", "u", "B"):
        assert getattr(half, name) == pytest.approx(getattr(whole, name), rel=1e-6, abs=1e-7)


def test_the_fields_parity_may_be_stated(tmp_path, dump):
    snapshot = threaded(tmp_path / "a.h5", 0, 0.5, -1)
    B = dump(snapshot, field_parity="dipole").B
    assert B[1].all() and B[1] == pytest.approx(-B[1, :, ::-1]) and B[2] == pytest.approx(B[2, :, ::-1])
    with pytest.raises(ValueError, match="must be dipole or quadrupole"):
        dump(snapshot, field_parity="odd")


@pytest.mark.filterwarnings("ignore:.*no magnetic field")
def test_a_hemisphere_of_release_1_is_mirrored(dump):
    snapshot = Snapshot(ROOT / "tests" / "frozen" / "1.0" / "snapshot.h5")
    assert dump(snapshot).rho[..., 0] == pytest.approx(np.hstack([snapshot["rho"], snapshot["rho"][:, ::-1]]))


def test_the_layout_is_what_blacklights_own_reader_takes(run, tmp_path):
    write_iharm(run("magnetised_torus --cells 24,16 --t-end 0.5").snapshot(), tmp_path / "dump.h5")
    assert (tmp_path / "dump.h5").read_bytes()[8] == 0  # the superblock's version
    with h5py.File(tmp_path / "dump.h5") as file:
        assert file["prims"].dtype == np.float32 and file["prims"].chunks is None
        assert (file["t"][()], file["header/metric"][()], file["header/n_prim"][()]) == (0.5, b"MKS", 8)
        assert list(file["header/prim_names"]) == b"RHO UU U1 U2 U3 B1 B2 B3".split()
        assert file["header/metric"].dtype.itemsize > 3 < file["header/prim_names"].dtype.itemsize
        assert file["header/geom/mks/r_out"][()] == pytest.approx(50) and "dump_cadence" in file


def export(*arguments):
    return subprocess.run([sys.executable, "-B", "-m", "m1rad_plot.export", *arguments], cwd=ROOT / "examples",
                          text=True, capture_output=True)


def test_the_command_prints_the_runs_units(run, tmp_path):
    out = run("radiative_torus --cells 24,16 --steps 0 --mass 7 --peak-density 1e-3")
    done = export(out.folder / "final.h5", tmp_path / "dump.h5")
    assert done.returncode == 0 and "no magnetic field" in done.stderr
    units = {name: float(value) for name, value in (line.split(" = ") for line in done.stdout.splitlines()[:-1])}
    assert units == pytest.approx({"MBH": 7, "M_unit": 1e-3 * (7 * 1.476625e5) ** 3,
                                   "simulation_m_msun": 7, "simulation_rho_cgs": 1e-3, "plasma_mu": 0.5})
    assert not read(tmp_path / "dump.h5").B.any()


def test_the_command_keeps_a_file_that_is_no_dump(run):
    final = run("magnetised_torus --cells 24,16 --steps 0").folder / "final.h5"
    before = final.read_bytes()
    done = export(final, final)
    assert done.returncode == 2 and "is not a dump" in done.stderr and final.read_bytes() == before


@pytest.mark.filterwarnings("ignore:.*no magnetic field")
def test_what_a_dump_cannot_hold_is_refused(tmp_path):
    def sphere(x, y, z):
        return 3 + x, np.pi * y, z

    def equator(x, y, z):
        return 3 + x, np.pi / 2 + y - 0.5, z

    def schwarzschild(r, theta, phi):
        return boyer_lindquist(0, r, theta)

    for snapshot, cause in [
        (Snapshot(ROOT / "tests" / "runs" / "format_1.h5"), "not KerrSchild"),
        (made_up(tmp_path / "a.h5", (4, 4, 1), sphere, charged_hole), "not KerrSchild"),
        (falling(tmp_path / "b.h5", lambda x, y, z: (3 + x + y, np.pi * y, z)), "not KerrSchild"),
        (falling(tmp_path / "e.h5", lambda x, y, z: (3 + x, y, z)), "both sides of the equator.*to 1$"),
        (threaded(tmp_path / "f.h5", 0, 0.5, 1, flow=1e-3), "mass crosses that end"),
        (falling(tmp_path / "g.h5", equator, (4, 1, 1)), "not spherically symmetric"),
        (made_up(tmp_path / "h.h5", (4, 1, 1), equator, schwarzschild, uz=lambda *x: 0.1), "not spherically symmetric"),
        (falling(tmp_path / "c.h5", sphere, (4, 4, 4)), "phi must be uniform from 0 to 2 pi"),
        (made_up(tmp_path / "d.h5", (4, 4, 1), sphere, lambda r, theta, phi: kerr_schild(0, r, theta),
                 rho=lambda *x: 1e-60), "beyond the range"),
    ]:
        with pytest.raises(ValueError, match=cause):
            write_iharm(snapshot, tmp_path / "dump.h5")
    with pytest.raises(FileNotFoundError, match="there is no folder"):
        write_iharm(snapshot, tmp_path / "nowhere" / "dump.h5")
    assert not list(tmp_path.glob("dump*"))
