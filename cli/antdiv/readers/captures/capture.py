"""Recorded video: raw samples, WAV, .npy or an oscilloscope's table."""

import math
from pathlib import Path
from types import TracebackType

import numpy as np
from numpy.typing import NDArray

from ..text import checked_size, encoding_of, reading
from .binary import FORMATS, open_npy, open_raw, open_wav
from .recording import Recording
from .scope import open_scope

MIN_RATE_HZ = 8e6
MAX_RATE_HZ = 1e12
MAX_BYTES = 64_000_000_000
MAX_SECONDS = 3600.0

_SCAN_SAMPLES = 1 << 20
_TABLES = (".csv", ".tsv", ".txt")
_PACKED = (b"fLaC", b"OggS", b"PK\x03\x04", b"\x1f\x8b\x08\x00", b"\x1f\x8b\x08\x08")
_RAW = f"if it holds raw samples, give --format {'|'.join(FORMATS)} and --rate"


class Capture:
    """One channel of a recording, read in blocks. Close it, or use it in a `with` statement.

    `unit` is "V" or None. `channel` is None if the file has one nameless channel. `notes` holds
    whatever was chosen or assumed, to be shown to the user.
    """

    def __init__(self, path: Path, recording: Recording, rate_hz: float) -> None:
        self.path = path
        self.rate_hz = rate_hz
        self.samples = recording.track.samples
        self.channel = recording.channel
        self.unit = recording.unit
        self.notes = tuple(recording.notes)
        self._track = recording.track

    @property
    def seconds(self) -> float:
        return self.samples / self.rate_hz

    def read(self, start: int, count: int) -> NDArray[np.float32]:
        """Return `count` samples from number `start`, or as many as are left. All are finite."""
        return self._track.read(start, count)

    def close(self) -> None:
        self._track.close()

    def __enter__(self) -> "Capture":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.close()


def open_capture(
    path: Path,
    *,
    rate_hz: float | None = None,
    sample_format: str | None = None,
    channel: str | None = None,
) -> Capture:
    """Check the whole file and open it. The arguments are --rate, --format and --channel."""
    if rate_hz is not None:
        _check_rate(rate_hz, "--rate is", "give it in hertz, as in --rate 28.636e6")
    checked_size(path, MAX_BYTES, "cut out a shorter part")
    recording = _open(path, rate_hz, sample_format, channel)
    own_hz = recording.rate_hz
    if rate_hz is None:
        if own_hz is None:
            raise ValueError(f"{path} does not say its sample rate; give --rate in hertz")
        remedy = "if the file is wrong, or its unit of time was missed, give --rate in hertz"
        _check_rate(own_hz, f"{path} is sampled at", remedy)
        rate_hz = own_hz
    elif own_hz is not None and not math.isclose(own_hz, rate_hz, rel_tol=1e-4):
        recording.notes.append(f"the file says {_in_words(own_hz)}, but --rate was used")
    capture = Capture(path, recording, rate_hz)
    if capture.samples == 0:
        raise ValueError(f"{path} has no samples; record it again")
    if capture.seconds > MAX_SECONDS:
        raise ValueError(
            f"{path} lasts {capture.seconds:,.0f} s, over the limit of {MAX_SECONDS:,.0f} s; "
            "cut out a shorter part"
        )
    if recording.track.dtype.kind == "f":
        _check_finite(capture)
    return capture


def _open(path: Path, rate_hz: float | None, given: str | None, channel: str | None) -> Recording:
    with path.open("rb") as file:
        head = file.read(4096)
    suffix = path.suffix.lower()
    if head.startswith((b"RIFF", b"RF64", b"RIFX")):
        recording = open_wav(path, rate_hz, channel)
    elif head.startswith(b"\x93NUMPY"):
        recording = open_npy(path, rate_hz, channel)
    elif head.startswith(_PACKED):
        raise ValueError(f"{path} is compressed, or a spreadsheet; save it as raw, WAV or CSV")
    elif (given or suffix[1:] in FORMATS) and not (suffix in _TABLES and encoding_of(head)):
        return open_raw(path, (given or suffix[1:]).lower(), channel)
    else:
        try:
            recording = open_scope(path, rate_hz, channel, _RAW)
        except ValueError:
            if suffix in (".bin", ".raw"):
                raise ValueError(f"{path} does not say its format; {_RAW}") from None
            raise
    if given:
        recording.notes.append("--format was ignored: it is for raw files")
    return recording


def _in_words(rate_hz: float) -> str:
    return f"{rate_hz / 1e6:,.7g} MS/s" if rate_hz >= 1e5 else f"{rate_hz:,.7g} samples a second"


def _check_rate(rate_hz: float, subject: str, remedy: str) -> None:
    # The allowance is for a rate that was worked out from rounded times.
    if not 0.9999 * MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ:
        limit = f"video needs {_in_words(MIN_RATE_HZ)} or more"
        if rate_hz > MAX_RATE_HZ:
            limit = f"the limit is {_in_words(MAX_RATE_HZ)}"
        raise ValueError(f"{subject} {_in_words(rate_hz)}, and {limit}; {remedy}")


def _check_finite(capture: Capture) -> None:
    with reading(capture.path) as advance:
        for start in range(0, capture.samples, _SCAN_SAMPLES):
            block = capture.read(start, _SCAN_SAMPLES)
            sound = np.abs(block) <= 1e30
            if not sound.all():
                at = int(sound.argmin())
                value = "NaN" if np.isnan(block[at]) else "infinite or out of range"
                raise ValueError(
                    f"{capture.path}: sample {start + at} (counting from 0) is {value}; "
                    "cut that part out or, for a raw file, check --format"
                )
            advance(start / capture.samples)
