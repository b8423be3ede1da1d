"""A capture at the gateware's sample rate."""

from fractions import Fraction
from typing import Any, Protocol, cast

import numpy as np
from scipy import signal

from antdiv_models.video.standards import SAMPLE_RATE_HZ, Samples

_LARGEST_TERM = 4000
_HALF_TAPS = 16  # output samples either side
_MOST_READ = 2**22


class Waveform(Protocol):
    """Real samples, which can be read from any place."""

    rate_hz: float
    samples: int

    def read(self, start: int, count: int) -> Samples: ...


class Resampled:
    """Reads as a 12 MS/s recording, flat to 5 MHz, from any sample and in bounded memory.

    The ratio is a fraction, so `rate_hz` can be up to 0.03 % from 12 MS/s. The capture's first
    samples set `offset`, which is taken off: a filter would turn a large one into ripple.
    """

    def __init__(self, capture: Waveform) -> None:
        self._capture = capture
        exact = capture.rate_hz / SAMPLE_RATE_HZ
        ratio = Fraction(exact).limit_denominator(max(1, int(_LARGEST_TERM / exact)))
        self._down, self._up = ratio.numerator, ratio.denominator
        self.rate_hz = capture.rate_hz / float(ratio)
        self.samples = int(capture.samples / ratio)
        self.offset = float(np.median(capture.read(0, 2**16)))
        self._longer = longer = max(self._up, self._down)
        if longer > 1:
            self._taps = signal.firwin(
                2 * _HALF_TAPS * longer + 1, 1 / longer, window=("kaiser", 7)
            )

    def read(self, start: int, count: int) -> Samples:
        stop = min(start + count, self.samples)
        step = max(_MOST_READ * self._up // self._down, 1)
        parts = [self._read(at, min(at + step, stop)) for at in range(start, stop, step)]
        return np.concatenate(parts, dtype=np.float32) if parts else np.empty(0, np.float32)

    def _read(self, start: int, stop: int) -> Samples:
        up, down = self._up, self._down
        if self._longer == 1:
            return self._capture.read(start, stop - start) - np.float32(self.offset)
        # Whole periods of the ratio, so that the blocks join without a seam.
        margin = 2 * _HALF_TAPS
        first, last = max((start - margin) // up, 0), (stop + margin) // up + 1
        raw = self._capture.read(first * down, (last - first) * down) - np.float32(self.offset)
        taps = self._taps.astype(np.float32)
        # SciPy's type stubs do not know that a window can be the taps themselves.
        converted = signal.resample_poly(raw, up, down, window=cast(Any, taps), padtype="edge")
        return np.asarray(converted[start - first * up : stop - first * up], np.float32)
