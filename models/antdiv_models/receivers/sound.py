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
        self._hop_turn = np.complex64(np.exp(-1j * turn * _HOP))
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

    def process(self, detected: Samples) -> NDArray[np.float64]:
        samples = np.concatenate([self._waiting, detected])
        hops = max((len(samples) - _WINDOW) // _HOP, 0)
        self._waiting = samples[hops * _HOP :]
        if not hops:
            return np.zeros(0)
        phasors = np.empty(hops + 1, np.complex64)
        _band_pass(phasors, samples, self._taps)
        turned = np.angle(phasors[1:] * phasors[:-1].conj() * self._hop_turn)
        deviation_hz = turned.astype(float) * (AUDIO_RATE_HZ / (2 * np.pi))
        audio, self._memory = signal.sosfilt(self._sections, deviation_hz, zi=self._memory)
        return np.asarray(audio)


@frame_kernel
def _band_pass(phasors: NDArray[np.complex64], samples: Samples, taps: Samples) -> None:
    cosine, sine = taps[0], taps[1]
    for hop in range(len(phasors)):
        window = samples[hop * _HOP :]
        real = imaginary = np.float32(0)
        for i in range(_WINDOW):
            real += cosine[i] * window[i]
            imaginary += sine[i] * window[i]
        phasors[hop] = complex(real, imaginary)
