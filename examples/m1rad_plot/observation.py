"""What one observer sees, as a snapshot has it, and its image as a FITS file."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from .stored import StoredFile

KELVIN_PER_KEV = 1.160451812e7


class Observation:
    """In code units. The image is indexed [row, column] from the lower left, and angles are in degrees."""

    def __init__(self, file: StoredFile, number: int, time: float, units: dict[str, float]) -> None:
        self._file, self._group, self.time, self.units = file, f"observer_{number}", time, units
        self.inclination, self.azimuth = (float(np.degrees(self._list(name)[0])) for name in ("inclination", "azimuth"))
        self.width, self.luminosity = (float(self._list(name)[0]) for name in ("width", "luminosity"))
        self.energies, self.spectrum = self._list("energies"), self._list("spectrum")

    def image(self) -> np.ndarray:
        return self._file.read(f"{self._group}/image")[:, :, 0].T

    def energies_keV(self) -> np.ndarray:
        if not self.units:
            raise ValueError(f"{self._file.path} has no units, so its energies are only temperatures in the code's")
        return self.energies * self.units["temperature_K"] / KELVIN_PER_KEV

    def write_fits(self, path: Path | str) -> None:
        """The image, in cgs if the run has units. Its axes are lengths at the source."""
        from astropy.io import fits  # it is slow to import

        length, flux = (self.units.get(name, 1) for name in ("length_cm", "flux_erg_per_cm2_s"))
        unit = fits.PrimaryHDU(flux * self.image())
        pixels = len(unit.data)
        for axis, name in enumerate("XY", 1):
            unit.header.update({f"CTYPE{axis}": name, f"CRPIX{axis}": (pixels + 1) / 2, f"CRVAL{axis}": 0.0,
                                f"CDELT{axis}": length * self.width / pixels})
        if self.units:
            unit.header.update(BUNIT="erg s-1 cm-2 sr-1", CUNIT1="cm", CUNIT2="cm")
        unit.header.update(ORIGIN="m1rad", INCLIN=(self.inclination, "[deg] from the axis"),
                           AZIMUTH=(self.azimuth, "[deg]"), SIMTIME=(self.time, "in the code's unit"),
                           LUMIN=(flux * length**2 * self.luminosity, "isotropic, of the whole grid"))
        unit.writeto(path, overwrite=True)

    def _list(self, name: str) -> np.ndarray:
        """A dark source has no spectrum."""
        if name not in self._file.names(self._group):
            return np.empty(0)
        return self._file.read(f"{self._group}/{name}")[:, 0, 0]
