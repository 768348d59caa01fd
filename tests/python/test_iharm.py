"""Dumps for ray tracers, read by the formulas of Gammie, McKinney & Toth (2003) and nothing of the package's."""

import subprocess
import sys
from types import SimpleNamespace

import h5py
import numpy as np
import pytest
from made_up import kerr_schild, made_up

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
    def written_and_read(snapshot):
        write_iharm(snapshot, tmp_path / "dump.h5")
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
                                   "simulation_m_msun": 7, "simulation_rho_cgs": 1e-3})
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

    def schwarzschild(r, theta, phi):
        return np.diag([2 / r - 1, r / (r - 2), r**2, (r * np.sin(theta)) ** 2])

    for snapshot, cause in [
        (Snapshot(ROOT / "tests" / "runs" / "format_1.h5"), "not KerrSchild"),
        (made_up(tmp_path / "a.h5", (4, 4, 1), sphere, schwarzschild), "not KerrSchild"),
        (falling(tmp_path / "b.h5", lambda x, y, z: (3 + x + y, np.pi * y, z)), "not KerrSchild"),
        (Snapshot(ROOT / "tests" / "frozen" / "1.0" / "snapshot.h5"), "both sides of the equator.*to 1.571"),
        (falling(tmp_path / "c.h5", sphere, (4, 4, 4)), "phi must be uniform from 0 to 2 pi"),
        (made_up(tmp_path / "d.h5", (4, 4, 1), sphere, lambda r, theta, phi: kerr_schild(0, r, theta),
                 rho=lambda *x: 1e-60), "beyond the range"),
    ]:
        with pytest.raises(ValueError, match=cause):
            write_iharm(snapshot, tmp_path / "dump.h5")
    with pytest.raises(FileNotFoundError, match="there is no folder"):
        write_iharm(snapshot, tmp_path / "nowhere" / "dump.h5")
    assert not list(tmp_path.glob("dump*"))
