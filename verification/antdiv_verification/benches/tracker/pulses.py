"""Line sync in ADC codes, with edges and levels that the bench chooses."""

import random

import numpy as np
from numpy.typing import NDArray

Codes = NDArray[np.int64]


def sync_pulse(
    length: int, *, falls: float, rises: float, tip: float, amplitude: float, noise: float
) -> Codes:
    """Return blanking with one pulse. Each edge takes 3 samples, and is half-way at its time."""
    time = np.arange(length)
    outside = np.clip((falls - time) / 3 + 0.5, 0, 1) + np.clip((time - rises) / 3 + 0.5, 0, 1)
    snow = np.random.default_rng(random.getrandbits(32)).normal(0, noise, length)
    return np.clip(np.rint(tip + amplitude * outside + snow), 0, 255).astype(np.int64)
