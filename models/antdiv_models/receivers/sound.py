"""The sound channel: a band-pass filter, a limiter and a discriminator behind the detector."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from ..jit import frame_kernel
from ..video.standards import SAMPLE_RATE_HZ, Samples

_HOP, _WINDOW = 32, 128
AUDIO_RATE_HZ = SAMPLE_RATE_HZ / _HOP
AUDIO_BAND_HZ = (40.0, 15e3)

Floats = NDArray[np.float64]


class SoundCarrier(NamedTuple):
    """`level_db` is from the vision carrier. S/N is quoted for a tone of `test_deviation_hz`."""

    hz: float
    level_db: float
    test_deviation_hz: float
    emphasis_s: float


class SoundDemodulator:
    """Takes consecutive blocks of a detector's output, and gives the deviation in hertz.

    The audio is de-emphasised and cut to `AUDIO_BAND_HZ`, at `AUDIO_RATE_HZ`.
    """

    def __init__(self, carrier: SoundCarrier) -> None:
        turn = 2 * np.pi * carrier.hz / SAMPLE_RATE_HZ
        low_pass = signal.firwin(_WINDOW, 110e3, window=("kaiser", 7), fs=SAMPLE_RATE_HZ)
        taps = low_pass * np.exp(-1j * turn * np.arange(_WINDOW))
        self._taps = np.array([taps.real, taps.imag], np.float32)
        self._hop_turn = complex(np.exp(-1j * turn * _HOP))
        pole = math.exp(-1 / (carrier.emphasis_s * AUDIO_RATE_HZ))
        low_hz, high_hz = AUDIO_BAND_HZ
        self._sections = np.vstack(
            [
                [1 - pole, 0, 0, 1, -pole, 0],
                signal.butter(2, low_hz, "highpass", fs=AUDIO_RATE_HZ, output="sos"),
                signal.cheby1(6, 0.05, high_hz, fs=AUDIO_RATE_HZ, output="sos"),
            ]
        )
        self._memory = np.zeros((len(self._sections), 2))
        self._waiting = np.zeros(0, np.float32)

    def process(self, detected: Samples) -> Floats:
        samples = np.concatenate([self._waiting, detected])
        hops = max((len(samples) - _WINDOW) // _HOP, 0)
        self._waiting = samples[hops * _HOP :].copy()
        audio = np.empty(hops)
        _demodulate(audio, samples, self._taps, self._hop_turn, self._sections, self._memory)
        return audio


@frame_kernel
def _demodulate(
    audio: Floats, samples: Samples, taps: Samples, turn: complex, sections: Floats, memory: Floats
) -> None:
    cosine, sine, before = taps[0], taps[1], 0j
    for hop in range(len(audio) + 1 if len(audio) else 0):
        window = samples[hop * _HOP :]
        real = imaginary = np.float32(0)
        for i in range(_WINDOW):
            real += cosine[i] * window[i]
            imaginary += sine[i] * window[i]
        turned = complex(real, imaginary) * before.conjugate() * turn
        before = complex(real, imaginary)
        if hop:
            audio[hop - 1] = math.atan2(turned.imag, turned.real) * (AUDIO_RATE_HZ / (2 * np.pi))
    # SciPy's sosfilt, which would cost as much as all the rest.
    for hop in range(len(audio)):
        level = audio[hop]
        for n in range(len(sections)):
            out = sections[n, 0] * level + memory[n, 0]
            memory[n, 0] = sections[n, 1] * level - sections[n, 4] * out + memory[n, 1]
            memory[n, 1] = sections[n, 2] * level - sections[n, 5] * out
            level = out
        audio[hop] = level
