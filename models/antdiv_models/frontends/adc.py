"""The tracker's input: a coupling network and an AD9280."""

import math

import numpy as np
from numpy.typing import NDArray

from ..jit import kernel
from ..video.standards import SAMPLE_RATE_HZ, Samples

SPAN_V = 3.0  # at the video input; the network scales it to the converter's 2 V
CODES_PER_VOLT = 256 / SPAN_V
# Above mid-scale, because a signal that the AGC has not caught yet overshoots toward sync.
MEAN_CODE = 150
COUPLING_S = 47e-3
LATENCY = 3
# The capacitor's charge moves once in this many samples, by a fiftieth of a code at most. What it
# takes in is summed in whole microvolts, so the order of the sum cannot matter.
_STRIDE = 256
_LEAK = -math.expm1(-_STRIDE / (COUPLING_S * SAMPLE_RATE_HZ))


class Adc:
    """AC-coupled 8-bit converter at 12 MS/s, `LATENCY` samples late.

    `mean_v` is the coupling capacitor's starting charge. Assign an earlier `state` to rewind.
    """

    def __init__(self, *, mean_v: float = 0.25) -> None:
        self.state = ((float(mean_v), 0, 0), bytes([MEAN_CODE] * LATENCY))

    def process(self, video: Samples) -> NDArray[np.uint8]:
        charge, pipeline = self.state
        codes = np.empty(len(video) + LATENCY, np.uint8)
        codes[:LATENCY] = memoryview(pipeline)
        charge = _convert(video, codes[LATENCY:], charge, _LEAK)
        self.state = (charge, codes[-LATENCY:].tobytes())
        return codes[:-LATENCY]


@kernel
def _convert(
    video: Samples, codes: NDArray[np.uint8], charge: tuple[float, int, int], leak: float
) -> tuple[float, int, int]:
    (mean_v, microvolts, summed), done = charge, 0
    scale, low, high = np.float32(CODES_PER_VOLT), np.float32(0), np.float32(255)
    while done < len(video):
        count = min(len(video) - done, _STRIDE - summed)
        volts, out = video[done:], codes[done:]
        offset = np.float32(MEAN_CODE + 0.5 - mean_v * CODES_PER_VOLT)
        for i in range(count):
            out[i] = np.int32(min(max(volts[i] * scale + offset, low), high))
            microvolts += int(np.int32(volts[i] * np.float32(1e6)))
        done, summed = done + count, summed + count
        if summed == _STRIDE:
            mean_v += (microvolts * 1e-6 / _STRIDE - mean_v) * leak
            microvolts = summed = 0
    return mean_v, microvolts, summed
