"""The LM324 that turns P1 into P2."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..jit import kernel
from ..video.standards import Samples

REFERENCE_V = 0.1
OFFSET_V = 0.002


class ComparatorState(NamedTuple):
    high: bool = False


class Comparator:
    """High while P1 exceeds the reference plus the offset, with no delay. It starts low.

    `hysteresis_v` is the whole width of a band centred there. Assign an earlier `state` to rewind.
    """

    def __init__(
        self,
        *,
        reference_v: float = REFERENCE_V,
        offset_v: float = OFFSET_V,
        hysteresis_v: float = 0.0,
    ) -> None:
        self.threshold_v = reference_v + offset_v
        if not math.isfinite(self.threshold_v):
            raise ValueError(f"reference_v + offset_v must be finite, not {self.threshold_v}")
        if not 0 <= hysteresis_v < math.inf:
            raise ValueError(f"hysteresis_v must be zero or more, not {hysteresis_v}")
        self.state = ComparatorState()
        self._band_v = (self.threshold_v - hysteresis_v / 2, self.threshold_v + hysteresis_v / 2)

    def process(self, p1: Samples) -> NDArray[np.uint8]:
        """Return P2, as 0 or 1, for each of the next samples."""
        p2 = np.empty(len(p1), np.uint8)
        self.state = ComparatorState(bool(_compare(p1, p2, self.state[0], *self._band_v)))
        return p2


@kernel
def _compare(
    p1: Samples, p2: NDArray[np.uint8], high: bool, lower_v: float, upper_v: float
) -> bool:
    for i in range(len(p1)):
        high = (p1[i] > upper_v) | (high & (p1[i] > lower_v))
        p2[i] = high
    return high
