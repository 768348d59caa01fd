"""What --observe gives: luminosities against exact rays and the run's own flux, its files, and their bits."""

import numpy as np
import pytest
from astropy.io import fits

RING = "glowing_ring --viscosity off --steps 1"


def ring_luminosity(omega, minor, degrees, pixels=500):
    """The integral of 1/(W (1 - v.n))^4 over the image of an opaque ring, by marching to its surface."""
    i = np.radians(degrees)
    n, up = np.array([np.sin(i), 0, np.cos(i)]), np.array([-np.cos(i), 0, np.sin(i)])
    a, b = (each.reshape(-1, 1) for each in np.meshgrid(*2 * [np.linspace(-1.5, 1.5, pixels)]))
    x = 2 * n + a * [0, 1, 0] + b * up
    for _ in range(40):
        gap = np.hypot(np.hypot(x[:, 0], x[:, 1]) - 1, x[:, 2]) - minor
        x, gap = (x - gap[:, None] * n)[gap < 3], gap[gap < 3]
    x = x[gap < 1e-3]
    doppler = np.sqrt(1 - omega**2 * (x[:, 0]**2 + x[:, 1]**2)) / (1 + omega * x[:, 1] * n[0])
    return (doppler**4).sum() * (3 / (pixels - 1))**2


@pytest.mark.parametrize("omega, minor", [(0.6, 0.15), (-0.4, 0.45)])
def test_a_ring_has_the_luminosity_of_exact_rays(run, omega, minor):
    seen = run(f"{RING} --omega {omega} --minor-radius {minor} --observe 0,60,90").table("observer")
    exact = [ring_luminosity(omega, minor, degrees) for degrees in seen["inclination"]]
    assert seen["luminosity"] == pytest.approx(exact, rel=0.06)


def test_a_torus_has_its_own_flux_over_all_angles_and_its_figure_and_images(run, draw):
    angles = np.degrees(np.arccos([0.9, 0.7, 0.5, 0.3, 0.1]))
    out = run(f"radiative_torus --scheme sharp --cells 40 --t-end 1000 --snapshot-every 2000 --pixels 64 "
              f"--observe {','.join(map(str, angles))}")
    history = out.table("history")
    assert out.table("observer")["luminosity"].mean() == pytest.approx(history["luminosity"][-30:].mean(), rel=0.15)
    assert out.summary["lost_rays"] == 0
    assert [len(snapshot.observations()) for snapshot in out.snapshots()] == [5, 5]

    draw(out)
    image, header = fits.getdata(out.folder / "observer_60.fits", header=True)
    assert 4 * np.pi * image.sum() * header["CDELT1"] * header["CDELT2"] == pytest.approx(header["LUMIN"], rel=0.05)
    assert header["LUMIN"] / 1.257e39 == pytest.approx(out.table("observer")["luminosity"][2], rel=0.01)
    assert image[32:].sum() > image[:32].sum()  # the far wall of the funnel is above the centre

    # A black body's nu L_nu peaks at 3.92 k T. This one radiates L_Edd from a radius of 30 to 300.
    seen = out.snapshot().observations()[2]
    assert 0.4 < seen.energies_keV()[seen.spectrum.argmax()] < 4


def test_a_checkpoint_is_seen_with_the_same_bits_on_any_ranks_and_threads(run):
    disc = "accretion_disc --cells 32,16,8 --wedge 2 --steps 2 --snapshot-every 0"
    again = f"{disc} --restart {run(disc).folder}/final.h5 --observe 40 --pixels 21"
    alone, shared = (run(again, **how).snapshot().observations()[0] for how in ({}, {"ranks": 3, "threads": 2}))
    assert alone.luminosity == shared.luminosity > 0
    assert np.array_equal(alone.image(), shared.image()) and np.array_equal(alone.spectrum, shared.spectrum)


@pytest.mark.parametrize("angles", ["200", "10,,20", "north"])
def test_what_is_no_list_of_angles_is_refused(refused, angles):
    assert "--observe" in refused(f"{RING} --observe {angles}")
