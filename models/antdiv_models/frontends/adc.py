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


class Adc:
    """AC-coupled 8-bit converter at 12 MS/s, `LATENCY` samples late.

    `mean_v` is the coupling capacitor's starting charge. Assign an earlier `state` to rewind.
    """

    def __init__(self, *, mean_v: float = 0.25) -> None:
        self.state = (mean_v, bytes([MEAN_CODE] * LATENCY))

    def process(self, video: Samples) -> NDArray[np.uint8]:
        mean_v, pipeline = self.state
        codes = np.empty(len(video) + LATENCY, np.uint8)
        codes[:LATENCY] = memoryview(pipeline)
        leak = -math.expm1(-1 / (COUPLING_S * SAMPLE_RATE_HZ))
        mean_v = _convert(video, codes[LATENCY:], mean_v, leak)
        self.state = (mean_v, codes[-LATENCY:].tobytes())
        return codes[:-LATENCY]


@kernel
def _convert(video: Samples, codes: NDArray[np.uint8], mean_v: float, leak: float) -> float:
    for i in range(len(video)):
        code = (video[i] - mean_v) * CODES_PER_VOLT + (MEAN_CODE + 0.5)
        codes[i] = int(min(max(code, 0.0), 255.0))
        mean_v = mean_v * (1.0 - leak) + video[i] * leak
    return mean_v
