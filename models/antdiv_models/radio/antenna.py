"""A horizontal dipole over a car's roof, in closed form. tube.py solves the real tube."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .propagation import wavelength_m

VELOCITY_FACTOR = 0.95
FEEDER_OHM = 75.0
PATCH_DBI, PATCH_WIDTH_DEG, PATCH_BACK_DB = 9.0, 70.0, -20.0


@dataclass(frozen=True)
class Dipole:
    """A centre-fed half-wave tube, cut for `freq_mhz`. The defaults are the 1999 antenna."""

    freq_mhz: float = 537.5
    height_wavelengths: float = 0.42
    diameter_mm: float = 9.6

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not 0 < value < math.inf:
                raise ValueError(f"{name} must be above zero and finite, not {value:g}")

    @property
    def wavelength_m(self) -> float:
        return wavelength_m(self.freq_mhz)

    @property
    def length_m(self) -> float:
        """From tip to tip, with the feed gap."""
        return VELOCITY_FACTOR * self.wavelength_m / 2

    @property
    def balun_m(self) -> float:
        """An air-spaced quarter-wave sleeve of the same tube, shortened as the dipole is."""
        return VELOCITY_FACTOR * self.wavelength_m / 4

    @property
    def height_m(self) -> float:
        return self.height_wavelengths * self.wavelength_m


def vswr(impedance_ohm: complex) -> float:
    """Return the standing-wave ratio on the 75 Ω feeder."""
    reflection = abs((impedance_ohm - FEEDER_OHM) / (impedance_ohm + FEEDER_OHM))
    return (1 + reflection) / (1 - reflection)


def short_dipole_field(
    zenith_rad: ArrayLike, azimuth_rad: ArrayLike, height_wavelengths: float
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return the signed response of a short dipole along y to the θ and φ parts of a wave.

    Azimuth runs from x towards y. The squares of the two sum to the directivity, and the phase
    is that at the point of the plane under the dipole. Below the plane both are zero.
    """
    up = np.maximum(np.cos(zenith_rad), 0.0)
    with_image = np.sin(2 * np.pi * height_wavelengths * up)
    size = 2 * with_image / math.sqrt(_radiated(height_wavelengths))
    return size * up * np.sin(azimuth_rad), size * np.cos(azimuth_rad)


def patch_field(elevation_rad: ArrayLike, azimuth_rad: ArrayLike) -> NDArray[np.float64]:
    """Return the response of a patch that faces along x. Its square is the gain."""
    exponent = math.log(0.5) / math.log(math.cos(math.radians(PATCH_WIDTH_DEG / 2)))
    ahead = np.maximum(np.cos(elevation_rad) * np.cos(azimuth_rad), 0.0)
    beam = np.maximum(ahead**exponent, 10 ** (PATCH_BACK_DB / 10))
    return np.asarray(np.sqrt(10 ** (PATCH_DBI / 10) * beam))


def short_dipole_directivity(height_wavelengths: float) -> float:
    """Return the peak directivity, as a ratio."""
    peak = math.sin(2 * math.pi * min(height_wavelengths, 0.25)) ** 2
    return 4 * peak / _radiated(height_wavelengths)


def _radiated(height_wavelengths: float) -> float:
    """The power that the dipole and its image radiate, where the dipole alone gives 2/3."""
    if not height_wavelengths > 0:
        raise ValueError(f"the antenna's height must be above zero, not {height_wavelengths:g}")
    x = 4 * math.pi * height_wavelengths
    if x < 0.01:  # the terms below cancel to rounding noise
        return 2 * x**2 / 15
    return 2 / 3 - math.sin(x) / x - math.cos(x) / x**2 + math.sin(x) / x**3
