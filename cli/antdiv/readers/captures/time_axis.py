"""An oscilloscope's time column: finds its step and checks it, without keeping it."""

import numpy as np
from numpy.typing import NDArray

from ..tables.table import Table

_MARKS_PER_BLOCK = 64
_SLACK_STEPS = 0.4
_RARE = 10


class TimeAxis:
    """Give it each block of times. Then `step` is the time between rows, in the column's unit.

    Times printed with too few digits advance in uneven steps. That is told from a lost row by
    being common, by being within the last digit, and by staying on one straight line.
    """

    def __init__(self, table: Table) -> None:
        self._table = table
        self._rows = 0
        self._last: float | None = None
        self._marks: list[NDArray[np.float64]] = []  # row number, line and time
        self._extremes: list[tuple[int, float]] = []  # line, and the step to it
        self._odd_steps = 0
        self._last_digit = 0.0

    def add(self, lines: NDArray[np.int64], times: NDArray[np.float64]) -> None:
        if not len(times):
            return
        if np.isnan(times).any():
            line = lines[np.isnan(times).argmax()]
            raise self._table.error(line, "the row has no time; fill it in or export again")
        steps = np.diff(times) if self._last is None else np.diff(times, prepend=self._last)
        if len(steps):
            ends = lines[-len(steps) :]
            if steps.min() < 0:
                raise self._table.error(
                    ends[(steps < 0).argmax()], "time runs backwards; keep one sweep in the file"
                )
            self._extremes += [(ends[at], steps[at]) for at in (steps.argmin(), steps.argmax())]
            usual = np.median(steps)
            odd = np.count_nonzero(np.abs(steps - usual) > _SLACK_STEPS * usual)
            self._odd_steps += int(odd)
            self._last_digit = max(self._last_digit, _last_digit(times) if odd else 0.0)
        marked = np.unique(np.linspace(0, len(times) - 1, _MARKS_PER_BLOCK).astype(np.int64))
        self._marks.append(np.column_stack([self._rows + marked, lines[marked], times[marked]]))
        self._rows += len(times)
        self._last = times[-1]

    def step(self) -> float | None:
        """Return the mean step, or None if time never moves."""
        if not any(size for _, size in self._extremes):
            return None
        rows, _, times = np.concatenate(self._marks).T
        return float(f"{np.polyfit(rows, times - times[0], 1)[0]:.12g}")

    def unevenness(self) -> tuple[int, str] | None:
        """Return the line where the rows are not evenly spaced, and what is wrong there."""
        step = self.step()
        if step is None:
            return None
        rounding = self._last_digit if self._odd_steps >= _RARE else 0.0
        allowed = _SLACK_STEPS * step + 1.001 * rounding
        line, size = max(self._extremes, key=lambda extreme: abs(extreme[1] - step))
        if abs(size - step) > allowed:
            return line, f"time is uneven, with a step {size / step:.3g} times the mean"
        rows, lines, times = np.concatenate(self._marks).T
        drift = np.abs(times - np.interp(rows, rows[[0, -1]], times[[0, -1]]))
        if drift.max() > allowed + _SLACK_STEPS * step:
            return int(lines[drift.argmax()]), "time is uneven: the rate changes near here"
        return None


def _last_digit(times: NDArray[np.float64]) -> float:
    """Return the worth of the last digit in the largest of the times."""
    largest = np.abs(times).max()
    decade = 10 ** np.floor(np.log10(largest))
    top = times[np.abs(times) >= 0.999999 * decade]
    # Some scopes work out time in single precision and then print many digits.
    single = float(np.spacing(np.float32(largest)))
    for digit in decade * 0.1 ** np.arange(8):
        if np.abs(top / digit - np.round(top / digit)).max() < 1e-4:
            return float(digit) + single
    return single
