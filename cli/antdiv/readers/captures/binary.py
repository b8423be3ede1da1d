"""Captures that are already samples: raw files, WAV and .npy."""

import re
import struct
from collections.abc import Callable
from pathlib import Path
from tokenize import TokenError
from typing import BinaryIO

from numpy.lib import format as npy

from .recording import PREVIEW_SAMPLES, Recording, Track, pick_channel

FORMATS = {"u8": "u1", "s16": "<i2", "u16": "<u2", "f32": "<f4"}
MAX_CHANNELS = 16

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_WAV_TYPES = {
    (_PCM, 1): "u1",
    (_PCM, 2): "<i2",
    (_PCM, 3): "<i4",
    (_PCM, 4): "<i4",
    (_FLOAT, 4): "<f4",
    (_FLOAT, 8): "<f8",
}
# A program that writes to a pipe cannot go back to fill in the size.
_UNKNOWN_SIZES = (0, 0x7FFFF000, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF)
_MOST_CHUNKS = 1000


def open_raw(path: Path, sample_format: str, channel: str | None) -> Recording:
    if sample_format not in FORMATS:
        raise ValueError(f"--format must be one of {', '.join(FORMATS)}, not {sample_format!r}")
    dtype = FORMATS[sample_format]
    samples, left = divmod(path.stat().st_size, int(dtype[-1]))
    if left:
        raise ValueError(
            f"{path} is cut short in sample {samples}, or is not {sample_format}; check --format"
        )
    return _choose(path, 1, lambda _: Track(path.open("rb"), dtype, 0, samples), None, channel)


def open_wav(path: Path, rate_hz: float | None, channel: str | None) -> Recording:
    with path.open("rb") as file:
        try:
            header, size = _find_wav_data(path, file)
            kind, channels, own_hz, _, frame = struct.unpack_from("<HHIIH", header)
            if kind == _EXTENSIBLE:
                (kind,) = struct.unpack_from("<H", header, 24)
        except struct.error:
            raise ValueError(
                f"{path} is cut short or damaged in its header; save it again"
            ) from None
        offset = file.tell()
    width = frame // channels if channels and frame % channels == 0 else 0
    if (kind, width) not in _WAV_TYPES:
        raise ValueError(f"{path} is a compressed or unusual WAV; save it as 16-bit PCM")
    present = path.stat().st_size - offset
    if size in _UNKNOWN_SIZES or present >= size + (1 << 32):  # the size has 32 bits
        size = present
    _check_whole(path, present // frame, -(-size // frame))
    # A 24-bit sample is read as 32 bits with the byte before it, which the shift then drops.
    extra = int(width == 3)

    def track(index: int) -> Track:
        start = offset + index * width - extra
        return Track(
            path.open("rb"), _WAV_TYPES[kind, width], start, size // frame, frame, 8 * extra
        )

    recording = _choose(path, channels, track, rate_hz or own_hz, channel)
    recording.rate_hz = float(own_hz)
    return recording


def _find_wav_data(path: Path, file: BinaryIO) -> tuple[bytes, int]:
    """Move to the first sample. Return the format chunk, and the samples' stated size in bytes."""
    magic, _, form = struct.unpack("<4sI4s", file.read(12))
    if magic == b"RIFX" or form != b"WAVE":
        raise ValueError(f"{path} is not a little-endian WAV; save it as 16-bit PCM")
    header, long_size = b"", None
    for _ in range(_MOST_CHUNKS):
        name, size = struct.unpack("<4sI", file.read(8))
        if name == b"data":
            return header, long_size or size
        end = file.tell() + size + size % 2
        if name == b"fmt ":
            header = file.read(min(size, 40))
        elif name == b"ds64":
            _, long_size = struct.unpack("<QQ", file.read(16))
        file.seek(end)
    raise struct.error


def open_npy(path: Path, rate_hz: float | None, channel: str | None) -> Recording:
    with path.open("rb") as file:
        try:
            old = npy.read_magic(file) == (1, 0)
            read_header = npy.read_array_header_1_0 if old else npy.read_array_header_2_0
            shape, fortran, dtype = read_header(file)
        except (ValueError, TypeError, SyntaxError, TokenError):
            raise ValueError(
                f"{path} is cut short or damaged in its header; save it again"
            ) from None
        offset = file.tell()
    if dtype.kind not in "iuf":
        raise ValueError(f"{path} holds {dtype}; save the demodulated video as real numbers")
    # The axis that changes fastest in the file comes last.
    sizes = [size for size in (shape[::-1] if fortran else shape) if size != 1]
    outer, inner = [1, 1, *sizes][-2:]
    channels, samples = sorted((outer, inner))
    if len(sizes) > 2 or not 0 < channels <= MAX_CHANNELS:
        raise ValueError(
            f"{path} has the shape {shape}; save one row of samples, "
            f"or up to {MAX_CHANNELS} channels"
        )
    width = dtype.itemsize
    _check_whole(path, (path.stat().st_size - offset) // (width * channels), samples)
    apart, stride = (width, width * channels) if inner < outer else (width * samples, width)

    def track(index: int) -> Track:
        return Track(path.open("rb"), dtype.str, offset + index * apart, samples, stride)

    return _choose(path, channels, track, rate_hz, channel)


def _check_whole(path: Path, present: int, stated: int) -> None:
    if present < stated:
        raise ValueError(
            f"{path} is cut short at sample {present} of {stated}; copy or save it again"
        )


def _choose(
    path: Path, count: int, track: Callable[[int], Track], rate_hz: float | None, wanted: str | None
) -> Recording:
    if count > MAX_CHANNELS:
        raise ValueError(f"{path} has over {MAX_CHANNELS} channels; save the video's alone")
    names = [str(number + 1) for number in range(count)]
    if wanted is not None:
        name = re.sub(r"^(channel|ch|c)\s*", "", wanted.strip().lower())
        name = {"left": "1", "right": "2"}.get(name, name)
        if name not in names:
            raise ValueError(
                f"{path} has no channel {wanted!r}; --channel chooses from {', '.join(names)}"
            )
        return Recording(track(names.index(name)), channel=name)
    if count == 1:
        return Recording(track(0))
    index, note = pick_channel(names, lambda index: track(index).read(0, PREVIEW_SAMPLES), rate_hz)
    return Recording(track(index), channel=names[index], notes=[note])
