"""What every kind of capture comes down to: samples at even places in a file."""

import re
import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

import numpy as np
from numpy.typing import NDArray

PREVIEW_SAMPLES = 1 << 18
MAX_CHANNELS = 16
MAX_UNPACKED_BYTES = 16_000_000_000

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
    """`rate_hz` is what the file says, if anything. `choice` says how the channel was chosen.

    `pair` is I and Q if `is_iq`, and otherwise two channels that could be.
    """

    track: Track
    rate_hz: float | None = None
    channel: str | None = None
    unit: str | None = None
    notes: list[str] = field(default_factory=list)
    choice: str | None = None
    pair: tuple[Track, Track] | None = None
    is_iq: bool = False


def interleaved(path: Path, dtype: str, offset: int, samples: int, stride: int = 0) -> Recording:
    """Return I/Q in which each Q follows its I."""
    width = np.dtype(dtype).itemsize
    i, q = (
        Track(path.open("rb"), dtype, at, samples, stride or 2 * width)
        for at in (offset, offset + width)
    )
    return Recording(i, pair=(i, q), is_iq=True)


def channel_index(path: Path, count: int, wanted: str | None) -> int | None:
    """Return which of `count` numbered channels --channel asks for."""
    if count > MAX_CHANNELS:
        raise ValueError(f"{path} has over {MAX_CHANNELS} channels; save the video's alone")
    if wanted is None:
        return None
    names = [str(number + 1) for number in range(count)]
    name = re.sub(r"^(channel|ch|c)\s*", "", wanted.strip().lower())
    name = {"left": "1", "right": "2"}.get(name, name)
    if name not in names:
        raise ValueError(
            f"{path} has no channel {wanted!r}; --channel chooses from {', '.join(names)}"
        )
    return names.index(name)


def real_channels(
    path: Path, count: int, track: Callable[[int], Track], rate_hz: float | None, wanted: str | None
) -> Recording:
    """Return the `wanted` one of `count` numbered channels, or else the likeliest."""
    index, choice = channel_index(path, count, wanted), None
    if index is None and count > 1:
        names = [str(number + 1) for number in range(count)]
        index, choice = pick_channel(names, lambda n: track(n).read(0, PREVIEW_SAMPLES), rate_hz)
        choice += ", and --demod takes the two as I and Q" * (count == 2)
    return Recording(
        track(index or 0),
        channel=None if index is None else str(index + 1),
        choice=choice,
        pair=(track(0), track(1)) if count == 2 else None,
    )


def iq_channels(
    path: Path, count: int, recording: Callable[[int], Recording], wanted: str | None
) -> Recording:
    """Return the `wanted` one of `count` channels of I/Q, or else the first."""
    index = channel_index(path, count, wanted)
    chosen = recording(index or 0)
    if count > 1:
        chosen.channel = str((index or 0) + 1)
        if index is None:
            chosen.notes.append(
                f"using channel '1', the first; --channel chooses from 1 to {count}"
            )
    return chosen


def check_whole(path: Path, present: int, stated: int) -> None:
    if present < stated:
        raise ValueError(
            f"{path} is cut short at sample {present} of {stated}; copy or save it again"
        )


def check_unpacked(path: Path, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise ValueError(
            f"{path} unpacks to over the limit of {MAX_UNPACKED_BYTES / 1e9:g} GB; "
            "cut out a shorter part"
        )


def mend_sign(recording: Recording) -> Recording:
    """Read signed samples that were called unsigned, or the reverse, as what they are.

    Read wrongly, the middle of the range turns into its two ends.
    """
    tracks = recording.pair if recording.pair and recording.is_iq else (recording.track,)
    stated = tracks[0].dtype
    if stated.kind == "f" or not recording.track.samples or (recording.pair and len(tracks) < 2):
        return recording
    other = np.dtype(stated.str.translate(str.maketrans("iu", "ui")))
    span = 256**stated.itemsize
    leaps = []
    for dtype in (other, stated):
        for track in tracks:
            track.dtype = dtype
        values = np.array([track.read(track.samples // 3, PREVIEW_SAMPLES) for track in tracks])
        leaps.append(np.count_nonzero(np.abs(np.diff(values)) > 0.75 * span))
    # A carrier may well leap, but even at full scale it is not mostly at the ends.
    from_middle = np.abs(values - span / 2 * (stated.kind == "u")).mean(axis=1)
    wrong = leaps[1] > 10 * leaps[0] + max(values.size / 2000, 4)
    if wrong and (not recording.is_iq or from_middle.min() > 0.36 * span):
        for track in tracks:
            track.dtype = other
        kind = "signed" if other.kind == "i" else "unsigned"
        recording.notes.append(
            f"the samples wrap around unless they are {kind}, and so were read as "
            f"{'c' * recording.is_iq}{kind[0]}{8 * other.itemsize}"
        )
    return recording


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
