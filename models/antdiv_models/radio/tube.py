"""The real dipole, a tube over a perfect plane, solved by the method of moments (pymininec)."""

from dataclasses import dataclass

import numpy as np
from mininec.mininec import Angle, Excitation, Medium, Mininec, Wire
from numpy.typing import NDArray
from scipy.optimize import brentq

from .antenna import Dipole, vswr
from .propagation import wavelength_m

BAND_VSWR = 2.0
# The thin-wire method needs segments longer than the tube is thick. Both are in wavelengths.
CHECKED_DIAMETER = 0.036
THICKEST_DIAMETER = 0.06

_SEGMENTS = 12
_BEAM_STEP_DEG = 0.1
_MININEC_METRE_MHZ = 299.8


class Tube:
    """`dipole`, lying along y and fed at `freq_mhz`: by default, the frequency it was cut for.

    The metal has no loss, so gain equals directivity. Mismatch and the feeder are not included.
    """

    def __init__(self, dipole: Dipole, freq_mhz: float | None = None) -> None:
        radius_m, height_m = dipole.diameter_mm / 2000, dipole.height_m
        if 2 * radius_m > THICKEST_DIAMETER * dipole.wavelength_m:
            raise ValueError(f"a tube of {dipole.diameter_mm:g} mm is too thick to solve")
        if height_m <= radius_m:
            raise ValueError(f"a tube of {dipole.diameter_mm:g} mm would touch the roof")
        # MININEC stops the current dead at a tip. A flat end holds as much charge as another
        # half radius of tube, and without that the reactance is 11 Ω below NEC-2's.
        tip_m = dipole.length_m / 2 + radius_m / 2
        wire = Wire(_SEGMENTS, 0, -tip_m, height_m, 0, tip_m, height_m, radius_m)
        # MININEC has its own speed of light, so give it the frequency that has our wavelength.
        their_mhz = _MININEC_METRE_MHZ / wavelength_m(freq_mhz or dipole.freq_mhz)
        self._model = Mininec(their_mhz, [wire], [Medium(0, 0)])
        source = Excitation(1 + 0j)
        self._model.register_source(source, _SEGMENTS // 2 - 1)
        self._model.compute()
        self.impedance_ohm = complex(source.impedance)
        self.vswr = vswr(self.impedance_ohm)

    def pattern_dbi(
        self, zenith_deg: NDArray[np.float64], azimuth_deg: NDArray[np.float64]
    ) -> NDArray[np.float64]:
        """Return the gain at each zenith angle (rows) and azimuth. Both must be evenly spaced."""
        self._model.compute_far_field(_angles(zenith_deg), _angles(azimuth_deg))
        return np.array(self._model.far_field.gain[..., 2])

    def beam(self) -> tuple[float, float]:
        """Return the gain in dBi and the degrees from the zenith of the lobe nearest the horizon.

        The peak is broadside to the tube, where every lobe has the same gain.
        """
        zenith_deg = np.arange(0, 90, _BEAM_STEP_DEG)
        gain_dbi = self.pattern_dbi(zenith_deg, np.zeros(1))[:, 0]
        # A lobe at the zenith is very flat, so ignore rises that are only rounding.
        rising = np.flatnonzero(np.diff(gain_dbi) > 1e-9)
        peak = rising[-1] + 1 if len(rising) else 0
        return float(gain_dbi[peak]), round(float(zenith_deg[peak]), 1)


def _angles(degrees: NDArray[np.float64]) -> Angle:
    step = degrees[1] - degrees[0] if len(degrees) > 1 else 0.0
    return Angle(float(degrees[0]), float(step), len(degrees))


@dataclass(frozen=True)
class Match:
    """VSWR against frequency for one cut and mounted dipole.

    `band_mhz` is where it stays under `BAND_VSWR`, or None if it never gets that low.
    """

    freq_mhz: NDArray[np.float64]
    vswr: NDArray[np.float64]
    band_mhz: tuple[float, float] | None


def match(dipole: Dipole) -> Match:
    freq_mhz = dipole.freq_mhz * np.linspace(0.6, 1.6, 51)
    ratios = np.array([Tube(dipole, freq).vswr for freq in freq_mhz])
    best = int(ratios.argmin())
    if ratios[best] >= BAND_VSWR:
        return Match(freq_mhz, ratios, None)

    def edge(step: int) -> float:
        at = best
        while ratios[at + step] < BAND_VSWR:  # the sweep's ends are far from resonance
            at += step
        ends = freq_mhz[at], freq_mhz[at + step]
        return brentq(lambda freq: Tube(dipole, freq).vswr - BAND_VSWR, *ends, xtol=0.01)

    return Match(freq_mhz, ratios, (edge(-1), edge(+1)))
