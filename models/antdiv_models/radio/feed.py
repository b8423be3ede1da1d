"""What reaches the receiver's input, and its simplest source: levels that are set by hand."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..video.standards import SAMPLE_RATE_HZ
from .switch import PORTS, Switch

# A feed is evaluated once in this many samples (85 µs), and interpolated between.
TICK = 1024

Gains = NDArray[np.complex128]


class Feed(Protocol):
    """The switch's output for every position that it could be in."""

    @property
    def switch(self) -> Switch: ...

    @property
    def tick(self) -> int:
        """The samples from one evaluation to the next: `TICK`, or a half, quarter or eighth."""

    @property
    def delays_s(self) -> Sequence[float]:
        """Each path's delay, the direct one first."""

    def gains(self, ticks: NDArray[np.int64]) -> Gains:
        """Return gains by tick, port and path. Summed over paths, the magnitude is the S/N."""

    def carriers(self, ticks: NDArray[np.int64]) -> Gains:
        """Like `gains`, for a receiver that notices each port's carrier phase."""


class LevelFeed:
    """Antennas that hold a level until the next row's start time.

    `snr_db` has a row for each of `starts_s` and a column for each antenna: the S/N that this
    antenna alone gives behind the switch. A level has no phase, so leakage adds as power.
    Each port's carrier is then given one of `phases_deg`, so that a switch is a phase step.
    """

    tick = TICK
    delays_s = (0.0,)

    def __init__(
        self,
        snr_db: ArrayLike,
        starts_s: ArrayLike = (0.0,),
        switch: Switch | None = None,
        phases_deg: Sequence[float] = (0.0, 130.0, 290.0, 200.0),
    ) -> None:
        self._phasors = np.exp(1j * np.radians(np.resize(phases_deg, PORTS)))[:, None]
        self.switch = switch or Switch()
        at_antennas = 10 ** ((np.atleast_2d(np.asarray(snr_db, float)) + self.switch.loss_db) / 10)
        self._amplitudes = np.sqrt(at_antennas @ self.switch.transfer(at_antennas.shape[1]).T ** 2)
        self._first_ticks = np.round(np.asarray(starts_s, float) * SAMPLE_RATE_HZ / TICK)
        if len(self._first_ticks) != len(self._amplitudes):
            raise ValueError("snr_db needs one row for each of starts_s")

    def gains(self, ticks: NDArray[np.int64]) -> Gains:
        rows = np.maximum(np.searchsorted(self._first_ticks, ticks, side="right") - 1, 0)
        return self._amplitudes[rows, :, None].astype(complex)

    def carriers(self, ticks: NDArray[np.int64]) -> Gains:
        return np.asarray(self.gains(ticks) * self._phasors)
