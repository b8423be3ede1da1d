"""Finds line sync in a recording of unknown scale, offset and polarity."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from .standards import NTSC, PAL, SAMPLE_RATE_HZ, Samples, Standard

FEWEST_LINES = 4
_LINE = 765  # samples, between the two standards
_PERIOD_TOLERANCE = 0.025
_WIDTH_RANGE = (48, 66)  # 4 to 5.5 µs
_BEFORE, _AFTER = 64, 150
_FIELD_LINES = 320

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class SyncSurvey:
    """Levels are in the recording's own unit, so `sync` is negative for inverted video.

    `sync` is blanking less sync tip. `edges` are the leading edges of ordinary lines, and `period`
    the mean line, both in samples. `porch_noise` is the back porch's rms over `sync`.
    """

    blanking: float
    sync: float
    edges: Floats
    period: float
    porch_noise: float

    @property
    def standard(self) -> Standard:
        return min(PAL, NTSC, key=lambda known: abs(known.line_s * SAMPLE_RATE_HZ - self.period))

    def to_volts(self, recorded: Samples) -> Samples:
        """Turn the recording upright, with blanking at 0 V and sync of the standard size."""
        return np.asarray(
            (recorded - self.blanking) * (-self.standard.sync_v / self.sync), np.float32
        )


def survey_sync(recorded: Samples, signs: Sequence[int] = (1, -1)) -> SyncSurvey | None:
    """Return what a stretch at 12 MS/s shows, or None if it is not video.

    `signs` are the polarities to try: 1 for upright and -1 for inverted.
    """
    found = [survey for sign in signs if (survey := _survey(recorded.astype(float), sign))]
    return max(found, key=lambda survey: len(survey.edges), default=None)


def _survey(recorded: Floats, sign: int) -> SyncSurvey | None:
    video = sign * recorded
    if len(video) < FEWEST_LINES * _LINE:
        return None
    # Sync is the lowest part of each line, whatever hum or tilt does to its level.
    coarse = ndimage.uniform_filter1d(video, 40)
    lowest = np.flatnonzero(coarse == ndimage.minimum_filter1d(coarse, round(1.4 * _LINE)))
    lowest = lowest[(np.diff(lowest, prepend=-_LINE) > _LINE / 2) & (lowest >= _BEFORE + 16)]
    lowest = lowest[lowest < len(video) - _AFTER]
    if len(lowest) < FEWEST_LINES:
        return None

    # Each row is one candidate pulse, whose middle is within 8 samples of column 64.
    rows = ndimage.uniform_filter1d(video, 5)[lowest[:, None] + np.arange(-_BEFORE, _AFTER)]
    tip = rows[:, 52:76].mean(axis=1)
    height = rows[:, 104:132].mean(axis=1) - tip
    low = rows[:, 24:108] < (tip + height / 2)[:, None]
    width = low.sum(axis=1)
    # Counting low samples finds an edge that a spike of noise cannot move far.
    edges = lowest - low[:, :40].sum(axis=1) - 0.5
    at = np.rint(edges).astype(int)[:, None]
    front = video[at + np.arange(-10, -4)].mean(axis=1) - tip
    shaped = (_WIDTH_RANGE[0] <= width) & (width <= _WIDTH_RANGE[1]) & (height > 0)
    shaped &= np.abs(front - height) < 0.6 * height

    steps = np.diff(edges)
    regular = shaped[:-1] & shaped[1:] & (np.abs(steps / _LINE - 1) < _PERIOD_TOLERANCE)
    if regular.sum() < max(FEWEST_LINES - 1, 0.3 * len(video) / _LINE):
        return None
    ordinary = np.flatnonzero(regular)
    period = _period(edges[ordinary], edges[ordinary + 1])
    sync = float(np.median(height[ordinary]))
    # The typical line, from 10 samples before its sync, with the tip at 0 and blanking at 1.
    lines = video[at[ordinary] + np.arange(-10, 735)]
    typical = np.median(lines - tip[ordinary, None], axis=0) / sync
    steep = typical[2:6].mean() - typical[14:18].mean() > 0.4
    # Bare pulses that no field sync ever interrupts come from a function generator.
    bare = regular.all() and len(regular) > _FIELD_LINES and np.ptp(typical[80:]) < 0.2
    if bare or not steep:
        return None
    porch = lines[:, 109:118]
    return SyncSurvey(
        blanking=sign * float(np.median((tip + height)[ordinary])),
        sync=sign * sync,
        edges=edges[ordinary],
        period=period,
        porch_noise=float(np.median(porch.std(axis=1, ddof=1))) / sync,
    )


def _period(starts: Floats, ends: Floats) -> float:
    """Fit a line through the edges, counting the lines that a gap between them must hold."""
    edges = np.union1d(starts, ends)
    rough = float(np.mean(ends - starts))
    numbers = np.cumsum(np.rint(np.diff(edges, prepend=edges[0]) / rough))
    fitted = float(np.polyfit(numbers, edges, 1)[0])
    # A recording that is spliced, or has a long dropout, fits no line.
    return fitted if np.std(edges - fitted * numbers) < 8 else rough
