"""A television transmitter: vestigial-sideband vision, and an FM sound carrier."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft

from ..video.composite import CompositeVideo
from ..video.standards import SAMPLE_RATE_HZ, Standard
from .sound import SoundCarrier
from .tuner import Transmission

# The carrier at white, over that at the sync tip: ITU-R BT.470 for systems B, G and M.
RESIDUAL_CARRIER = 0.125
VESTIGE_HZ = 0.75e6
SOUND = {
    "pal": SoundCarrier(hz=5.5e6, level_db=-13, test_deviation_hz=27e3, emphasis_s=50e-6),
    "ntsc": SoundCarrier(hz=4.5e6, level_db=-10, test_deviation_hz=13.5e3, emphasis_s=75e-6),
}


class Broadcast(NamedTuple):
    """The carrier is in video volts: it is `zero_carrier_v` less the video."""

    standard: Standard
    signal: Transmission
    zero_carrier_v: float


def zero_carrier_v(standard: Standard, residual: float = RESIDUAL_CARRIER) -> float:
    return standard.sync_v + (standard.white_v - standard.sync_v) / (1 - residual)


@lru_cache(maxsize=1)
def broadcast(video: CompositeVideo) -> Broadcast:
    """The sound is silent, as it is when its S/N is measured."""
    standard, length = video.standard, len(video.loop)
    sound, zero_v = SOUND[standard.name], zero_carrier_v(standard)
    spectrum = fft.fft(np.float32(zero_v) - video.loop, norm="forward")
    corners_hz = [-VESTIGE_HZ - 0.5e6, -VESTIGE_HZ, standard.bandwidth_hz, sound.hz - 0.2e6]
    spectrum *= np.interp(fft.fftfreq(length, 1 / SAMPLE_RATE_HZ), corners_hz, [0, 1, 1, 0])
    sound_v = (zero_v - standard.sync_v) * 10 ** (sound.level_db / 20)
    spectrum[round(sound.hz * length / SAMPLE_RATE_HZ)] = sound_v
    loop = np.asarray(fft.ifft(spectrum, norm="forward", overwrite_x=True), np.complex64)
    return Broadcast(standard, Transmission([loop], length, 1, (corners_hz[0], sound.hz)), zero_v)
