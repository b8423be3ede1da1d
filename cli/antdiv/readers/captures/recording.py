"""What every kind of capture comes down to: samples at even places in a file."""

import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import IO

import numpy as np
from numpy.typing import NDArray

PREVIEW_SAMPLES = 1 << 18

_READ_BYTES = 1 << 24
_LINE_S = (63.2e-6, 64.4e-6)


class Track:
    """Samples `stride` bytes apart, from byte `offset` of `file`, which it now owns.

    It reads rather than maps, as mapped pages would count as the program's memory.
    `shift` drops that many low bits from each sample.
    """

    def __init__(
        self,
        file: IO[bytes],
        dtype: str,
        offset: int,
        samples: int,
        stride: int = 0,
        shift: int = 0,
    ) -> None:
        self.samples = samples
        self.dtype = np.dtype(dtype)
        self.close = weakref.finalize(self, file.close)
        self._file, self._offset, self._shift = file, offset, shift
        self._stride = stride or self.dtype.itemsize

    def read(self, start: int, count: int) -> NDArray[np.float32]:
        if start < 0 or count < 0:
            raise IndexError(f"cannot read {count} samples from {start}")
        result = np.empty(max(min(count, self.samples - start), 0), np.float32)
        step = _READ_BYTES // self._stride
        for done in range(0, len(result), step):
            part = result[done : done + step]
            size = (len(part) - 1) * self._stride + self.dtype.itemsize
            self._file.seek(self._offset + (start + done) * self._stride)
            data = self._file.read(size)
            if len(data) < size:
                raise ValueError(f"{self._file.name} was cut short while it was read; try again")
            values = np.ndarray(len(part), self.dtype, data, strides=self._stride)
            with np.errstate(all="ignore"):  # the caller looks for infinities
                part[:] = values >> self._shift if self._shift else values
        return result


@dataclass
class Recording:
    """`rate_hz` is what the file says, if anything."""

    track: Track
    rate_hz: float | None = None
    channel: str | None = None
    unit: str | None = None
    notes: list[str] = field(default_factory=list)


def pick_channel(
    names: Sequence[str], preview: Callable[[int], NDArray[np.floating]], rate_hz: float | None
) -> tuple[int, str]:
    """Choose for a user who gave no --channel. Return its index, and a note that says so."""
    live = []
    for index in range(len(names)):
        samples = preview(index).astype(np.float64)
        if len(samples) and np.isfinite(samples).all() and np.ptp(samples) > 0:
            live.append((not (rate_hz and _repeats_each_line(samples, rate_hz)), index))
    unlike_video, index = min(live, default=(True, 0))
    why = "the first" if not live else "the first with a signal"
    if not unlike_video:
        why = "the first that repeats at the line rate"
    listed = ", ".join(map(repr, names))
    return index, f"using channel {names[index]!r}, {why}; --channel chooses from {listed}"


def _repeats_each_line(samples: NDArray[np.float64], rate_hz: float) -> bool:
    """Video is like itself a line later, but not half a line later as a tone or a drift is."""
    low, high = (round(rate_hz * seconds) for seconds in _LINE_S)
    if len(samples) < 2 * high:
        return False
    spectrum = np.fft.rfft(samples - samples.mean(), 2 * len(samples))
    likeness = np.fft.irfft(np.abs(spectrum) ** 2)[: high + 1] / (
        len(samples) - np.arange(high + 1)
    )
    half = likeness[low // 2 : low // 2 + high - low + 1]
    return bool(likeness[low:].max() - half.max() > 0.15 * likeness[0])
