"""The HDF5 file of a snapshot or checkpoint. What is read from it is verified, and damage is an OSError."""

from __future__ import annotations

from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator

import h5py
import numpy as np

FORMAT_VERSION = 1
RESTART_VALUES = "restart/values"


def _checksum(plane: np.ndarray, k: int) -> int:
    """The sum of a hash of each point's place and bits, over plane k of a dataset: see io/hdf5/checksum.hpp."""
    points = plane.shape[0] * plane.shape[1]
    hashes = np.arange(1 + k * points, 1 + (k + 1) * points, dtype=np.uint64)
    for bits in plane.astype(np.float64, copy=False).view(np.uint64).reshape(points, -1).T:
        hashes = (hashes ^ bits) * np.uint64(0x9E3779B97F4A7C15)
        hashes ^= hashes >> np.uint64(32)
    return int(hashes.sum())


class StoredFile:
    """In a format that this release reads. HDF5 itself verifies the attributes and the names."""

    def __init__(self, path: Path) -> None:
        self.path = path
        open(path, "rb").close()  # for the system's own word on a file that cannot be read
        if not h5py.is_hdf5(path):
            raise OSError(f"{path} is not a snapshot: it is not an HDF5 file")
        attributes = self.attributes("/")
        name, version = attributes.get("format"), attributes.get("format_version")
        if not isinstance(name, bytes) or name != b"m1rad":
            raise ValueError(f"{path} is an HDF5 file, but not one of m1rad's")
        if version != FORMAT_VERSION:
            raise ValueError(f"{path} has format version {version}; this release reads versions up to {FORMAT_VERSION}")

    def attribute(self, name: str) -> Any:
        with self._opened() as file:
            return file.attrs[name]

    def attributes(self, group: str) -> dict[str, Any]:
        with self._opened() as file:
            return {name: file[group].attrs[name] for name in file[group].attrs}

    def names(self, group: str) -> list[str]:
        """Of a group's members. There are none if it was not written, or has been deleted."""
        with self._opened() as file:
            return list(file[group]) if group in file else []

    def read(self, dataset: str, components: Any = slice(None)) -> np.ndarray:
        """[..., i, j, k], with those of its last index that are chosen. Only one plane of the rest is in memory."""
        with self._opened() as file:
            planes, found, expected = [], 0, _stored_checksum(file, dataset)
            for k, plane in enumerate(file[dataset]):
                found += _checksum(plane, k)
                planes.append(plane[..., components].copy())
        if expected is not None and (found - expected) % 2**64 != 0:
            raise OSError(f"{self.path} is damaged: the checksum of {dataset} is wrong")
        return np.array(planes).T

    @contextmanager
    def _opened(self) -> Iterator[h5py.File]:
        """h5py has a kind of error for each kind of object that it fails to read."""
        try:
            with h5py.File(self.path) as file:
                yield file
        except (OSError, KeyError, RuntimeError, TypeError, ValueError) as error:
            raise OSError(f"{self.path} is truncated, damaged or in use: {error}") from None


def _stored_checksum(file: h5py.File, dataset: str) -> int | None:
    """Release 1.0 wrote one for the restart values alone."""
    if dataset == RESTART_VALUES:
        return int(file.attrs["checksum"])
    if "checksums" in file and dataset in file["checksums"].attrs:
        return int(file["checksums"].attrs[dataset])
    return None
