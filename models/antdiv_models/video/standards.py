"""Video standards and the picture-quality scale."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float32]

SAMPLE_RATE_HZ = 12e6
NOISE_BANDWIDTH_HZ = 5e6
SNOWY_DB = 29.9


@dataclass(frozen=True)
class Standard:
    """Times run from the leading edge of line sync, and levels from blanking.

    Lines count from 1, as in the standard. `visible` gives each field's first and last whole
    picture line. `pulses` is the number of half lines in each of the three parts of field sync,
    and `field_sync` the half line, from 0, at which each field's first broad pulse starts.
    """

    name: str
    lines: int
    frame_hz: float
    sync_s: float
    active_start_s: float
    active_s: float
    burst_start_s: float
    burst_s: float
    equalising_s: float
    broad_s: float
    pulses: int
    field_sync: tuple[int, int]
    visible: tuple[tuple[int, int], tuple[int, int]]
    sync_v: float
    black_v: float
    white_v: float
    burst_v: float
    subcarrier_hz: float
    colour_frames: int
    bandwidth_hz: float
    carrier_blanking: float
    carrier_white: float

    @property
    def line_s(self) -> float:
        return 1 / (self.frame_hz * self.lines)

    def is_visible(self, line: NDArray[np.int64]) -> NDArray[np.bool_]:
        """Tell which lines carry picture, counting from 0 at the start of the signal."""
        number = line % self.lines + 1
        (a, b), (c, d) = self.visible
        return ((a <= number) & (number <= b)) | ((c <= number) & (number <= d))


PAL = Standard(
    name="pal",
    lines=625,
    frame_hz=25.0,
    sync_s=4.7e-6,
    active_start_s=10.4e-6,
    active_s=51.95e-6,
    burst_start_s=5.6e-6,
    burst_s=2.25e-6,
    equalising_s=2.35e-6,
    broad_s=27.3e-6,
    pulses=5,
    field_sync=(0, 625),
    visible=((24, 310), (336, 622)),
    sync_v=-0.3,
    black_v=0.0,
    white_v=0.7,
    burst_v=0.15,
    subcarrier_hz=4_433_618.75,
    colour_frames=4,
    bandwidth_hz=5e6,
    carrier_blanking=0.76,
    carrier_white=0.20,
)

_IRE_V = 1 / 140
NTSC = Standard(
    name="ntsc",
    lines=525,
    frame_hz=30000 / 1001,
    sync_s=4.7e-6,
    active_start_s=9.2e-6,
    active_s=52.9e-6,
    burst_start_s=5.3e-6,
    burst_s=2.5e-6,
    equalising_s=2.3e-6,
    broad_s=27.1e-6,
    pulses=6,
    field_sync=(6, 531),
    visible=((22, 262), (285, 525)),
    sync_v=-40 * _IRE_V,
    black_v=7.5 * _IRE_V,
    white_v=100 * _IRE_V,
    burst_v=20 * _IRE_V,
    subcarrier_hz=315e6 / 88,
    colour_frames=2,
    bandwidth_hz=4.2e6,
    carrier_blanking=0.75,
    carrier_white=0.125,
)

STANDARDS = {standard.name: standard for standard in (PAL, NTSC)}


def picture_grade(snr_db: float) -> float:
    """Invert S/N = 23 − Q + 1.1·Q², giving a grade from 1 (bad) to 5 (excellent)."""
    return min(5.0, (1 + math.sqrt(1 + 4.4 * max(snr_db - 23, 0.1))) / 2.2)
