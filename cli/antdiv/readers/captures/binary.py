"""Captures that are already samples: raw files, WAV and .npy."""

import math
import struct
from pathlib import Path
from tokenize import TokenError
from typing import BinaryIO

import numpy as np
from numpy.lib import format as npy

from .raw_formats import FORMATS
from .recording import (
    MAX_CHANNELS,
    Recording,
    Track,
    check_whole,
    interleaved,
    iq_channels,
    mend_sign,
    real_channels,
)

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_WAV_TYPES = {
    (_PCM, 1): "u1",
    (_PCM, 2): "<i2",
    (_PCM, 3): "<i4",
    (_PCM, 4): "<i4",
    (_FLOAT, 4): "<f4",
    (_FLOAT, 8): "<f8",
}
_MOST_CHUNKS = 1000


def open_raw(path: Path, sample_format: str, channel: str | None, as_iq: bool) -> Recording:
    """`as_iq` takes the samples of a real format for I and Q in turn."""
    if sample_format not in FORMATS:
        raise ValueError(f"--format must be one of {', '.join(FORMATS)}, not {sample_format!r}")
    dtype, is_iq = FORMATS[sample_format], as_iq or sample_format.startswith("c")
    samples, left = divmod(path.stat().st_size, int(dtype[-1]) * (1 + is_iq))
    if left:
        raise ValueError(
            f"{path} is cut short in sample {samples}, or is not {sample_format}; check --format"
        )
    if not is_iq:
        track = Track(path.open("rb"), dtype, 0, samples)
        return mend_sign(real_channels(path, 1, lambda _: track, None, channel))
    recording = iq_channels(path, 1, lambda _: interleaved(path, dtype, 0, samples), channel)
    if not sample_format.startswith("c"):
        recording.notes.append(f"for --demod, the {sample_format} samples were taken as I and Q")
    return mend_sign(recording)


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
    if _is_placeholder(size) or present >= size + (1 << 32):  # the size has 32 bits
        size = present
    # An odd number of bytes is padded, and some programs count the padding.
    check_whole(path, present // frame, size // frame)
    # A 24-bit sample is read as 32 bits with the byte before it, which the shift then drops.
    extra = int(width == 3)

    def track(index: int) -> Track:
        start = offset + index * width - extra
        return Track(
            path.open("rb"), _WAV_TYPES[kind, width], start, size // frame, frame, 8 * extra
        )

    recording = real_channels(path, channels, track, rate_hz or own_hz, channel)
    recording.rate_hz = float(own_hz)
    return recording


def _is_placeholder(size: int) -> bool:
    """A program that writes to a pipe cannot go back, and states 0 or nearly the most there is."""
    return size == 0 or any(0 <= (1 << bits) - size <= 0x10000 for bits in (31, 32, 63, 64))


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
    if dtype.kind not in "iufc":
        raise ValueError(f"{path} holds {dtype}; save video as real numbers, or I/Q as complex")
    # The axis that changes fastest in the file comes last.
    sizes = [size for size in (shape[::-1] if fortran else shape) if size != 1]
    width, total = dtype.itemsize, math.prod(shape)
    present = (path.stat().st_size - offset) // width
    # I/Q may come as a stack of blocks, and with a last axis for I and Q.
    split = dtype.kind != "c" and len(sizes) == 3 and sizes[-1] == 2 and not fortran
    part = dtype.str if split else np.empty(0, dtype).real.dtype.str
    if split:
        sizes, width, total, present = sizes[:-1], 2 * width, total // 2, present // 2
    is_iq = split or dtype.kind == "c"
    outer, inner = [1, 1, *sizes][-2:]
    channels, samples = sorted((outer, inner))
    if is_iq and len(sizes) > 1 and inner > MAX_CHANNELS and not fortran and channel is None:
        check_whole(path, present, total)
        recording = interleaved(path, part, offset, total)
        recording.notes.append(
            f"the {total // inner:,} rows were read as blocks, one after another"
        )
        return recording
    if len(sizes) > 2 or not 0 < channels <= MAX_CHANNELS:
        raise ValueError(
            f"{path} has the shape {shape}; save one row of samples, "
            f"or up to {MAX_CHANNELS} channels"
        )
    check_whole(path, present // channels, samples)
    apart, stride = (width, width * channels) if inner < outer else (width * samples, width)

    def iq(index: int) -> Recording:
        return interleaved(path, part, offset + index * apart, samples, stride)

    def track(index: int) -> Track:
        return Track(path.open("rb"), part, offset + index * apart, samples, stride)

    if is_iq:
        return iq_channels(path, channels, iq, channel)
    return real_channels(path, channels, track, rate_hz, channel)
