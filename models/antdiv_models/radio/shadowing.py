"""The slow rise and fall of level behind buildings and hills."""

import numpy as np
from numpy.typing import NDArray

_COMPONENTS = 64
# Leaves out the top 3 % of the spectrum, whose ripples would be as short as the fading's.
_SPECTRUM_SHARE = 0.97


class Shadowing:
    """Log-normal gain along the road, with unit mean power.

    Its correlation over d metres is exp(−d / `length_m`). It is a sum of sinusoids drawn from that
    correlation's spectrum, so it can be read at any distance, in any order.
    """

    def __init__(self, *, sigma_db: float, length_m: float, rng: np.random.Generator) -> None:
        shares = (np.arange(_COMPONENTS) + rng.random(_COMPONENTS)) / _COMPONENTS
        self._radians_per_m = np.tan(np.pi / 2 * _SPECTRUM_SHARE * shares) / length_m
        self._phases = rng.uniform(0, 2 * np.pi, _COMPONENTS)
        self._sigma_db = sigma_db

    def gain_db(self, distance_m: NDArray[np.float64]) -> NDArray[np.float64]:
        if not self._sigma_db:
            return np.zeros_like(distance_m)
        waves = np.cos(np.outer(distance_m, self._radians_per_m) + self._phases)
        mean_db = -np.log(10) / 20 * self._sigma_db**2
        return np.asarray(mean_db + self._sigma_db * np.sqrt(2 / _COMPONENTS) * waves.sum(axis=1))
