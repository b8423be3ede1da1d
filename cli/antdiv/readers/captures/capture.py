"""A recording of video, or of a radio signal that carries it, in any format that we read."""

import math
from pathlib import Path
from types import TracebackType

import numpy as np
from numpy.typing import NDArray

from ..foreign import refuse_foreign
from ..text import checked_size, encoding_of, reading
from .binary import open_npy, open_raw, open_wav
from .raw_formats import FORMATS, SUFFIXES
from .recording import Recording, Track
from .scope import open_scope
from .sigrok import open_sigrok

MIN_RATE_HZ = 8e6
MAX_RATE_HZ = 1e12
MIN_IQ_RATE_HZ = 2e6
MAX_IQ_RATE_HZ = 250e6
MAX_BYTES = 64_000_000_000
MAX_SECONDS = 3600.0

_SCAN_SAMPLES = 1 << 20
_TABLES = (".csv", ".tsv", ".txt")
_IN_HERTZ = "give it in hertz, as in --rate 28.636e6"
_RAW = f"if it holds raw samples, give --format {'|'.join(FORMATS)} and --rate"


class Capture:
    """One channel of a recording, read in blocks. Close it, or use it in a `with` statement.

    `unit` is "V" or None. `channel` is None if the file has one nameless channel.
    `is_iq` says that it is I/Q, and `may_be_iq` also holds for two channels that could be.
    """

    def __init__(self, path: Path, recording: Recording, rate_hz: float) -> None:
        self.path = path
        self.rate_hz = rate_hz
        self.samples = recording.track.samples
        self.channel = recording.channel
        self.unit = recording.unit
        self.is_iq = recording.is_iq
        self.may_be_iq = recording.pair is not None and rate_hz <= MAX_IQ_RATE_HZ
        self._recording = recording

    @property
    def notes(self) -> tuple[str, ...]:
        """Whatever was chosen or assumed, to be shown to the user."""
        choice = None if self.is_iq else self._recording.choice
        return (*filter(None, [choice]), *self._recording.notes)

    @property
    def seconds(self) -> float:
        return self.samples / self.rate_hz

    def read(self, start: int, count: int) -> NDArray[np.float32]:
        """Return `count` samples from number `start`, or as many as are left. All are finite."""
        return self._recording.track.read(start, count)

    def read_iq(self, start: int, count: int) -> NDArray[np.complex64]:
        """The same for I + jQ, with the middle of an unsigned range as zero."""
        assert self._recording.pair
        i, q = self._recording.pair
        middle = (256**i.dtype.itemsize - 1) / 2 * (i.dtype.kind == "u")
        both = np.stack([i.read(start, count), q.read(start, count)], axis=1) - np.float32(middle)
        return both.view(np.complex64)[:, 0]

    def take_as_iq(self) -> None:
        """Settle that two channels are I and Q."""
        if not self.is_iq:
            self.is_iq, self.channel = True, None

    def check_rate(self) -> None:
        """Refuse a rate that does not suit what the capture has turned out to be."""
        remedy = "if the file is wrong, or its unit of time was missed, give --rate in hertz"
        _check_rate(self.rate_hz, self.is_iq, f"{self.path} is sampled at", remedy)

    def close(self) -> None:
        for track in (self._recording.track, *(self._recording.pair or ())):
            track.close()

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
    as_iq: bool = False,
) -> Capture:
    """Check the whole file and open it.

    The arguments are --rate, --format and --channel, and whether --demod was given.
    """
    if rate_hz is not None and not MIN_IQ_RATE_HZ <= rate_hz <= MAX_RATE_HZ:
        _check_rate(rate_hz, False, "--rate is", _IN_HERTZ)
    checked_size(path, MAX_BYTES, "cut out a shorter part")
    recording = _open(path, rate_hz, sample_format, channel, as_iq)
    if as_iq and not recording.is_iq and (channel or not recording.pair):
        raise ValueError(
            f"--demod needs I and Q, and {path} has no such pair of channels; drop --demod"
            if not recording.pair
            else "--demod takes both channels, as I and Q; drop it or --channel"
        )
    own_hz = recording.rate_hz
    if not (used_hz := rate_hz or own_hz):
        raise ValueError(f"{path} does not say its sample rate; give --rate in hertz")
    if own_hz and not math.isclose(own_hz, used_hz, rel_tol=1e-4):
        recording.notes.append(f"the file says {_in_words(own_hz)}, but --rate was used")
    capture = Capture(path, recording, used_hz)
    if as_iq:
        capture.take_as_iq()
    # Whether two channels are I and Q shows only once they are demodulated.
    if not (capture.may_be_iq and used_hz >= MIN_IQ_RATE_HZ):
        if rate_hz:
            _check_rate(rate_hz, capture.is_iq, "--rate is", _IN_HERTZ)
        capture.check_rate()
    if capture.samples == 0:
        raise ValueError(f"{path} has no samples; record it again")
    if capture.seconds > MAX_SECONDS:
        raise ValueError(
            f"{path} lasts {capture.seconds:,.0f} s, over the limit of {MAX_SECONDS:,.0f} s; "
            "cut out a shorter part"
        )
    if recording.track.dtype.kind == "f":
        for track in recording.pair or [recording.track]:
            _check_finite(path, track)
    return capture


def _open(
    path: Path, rate_hz: float | None, given: str | None, channel: str | None, as_iq: bool
) -> Recording:
    with path.open("rb") as file:
        head = file.read(4096)
    suffix = path.suffix.lower()
    if head.startswith((b"RIFF", b"RF64", b"RIFX", b"BW64")) and head[8:12] != b"AVI ":
        recording = open_wav(path, rate_hz, channel)
    elif head.startswith(b"\x93NUMPY"):
        recording = open_npy(path, rate_hz, channel)
    elif head.startswith(b"fLaC"):
        from .flac import open_flac  # its library, like SigMF's, is slow to load

        recording = open_flac(path, rate_hz, channel)
    elif suffix == ".sr":
        recording = open_sigrok(path, rate_hz, channel)
    elif suffix in (".sigmf", ".sigmf-meta") or (suffix == ".sigmf-data" and not given):
        from .sigmf_file import open_sigmf

        recording = open_sigmf(path, rate_hz, channel, MAX_BYTES)
    else:
        is_text = encoding_of(head) is not None
        remedy = "save it as raw samples, WAV or CSV"
        refuse_foreign(path, head, remedy, by_suffix=not (given or is_text))
        if (raw := given or SUFFIXES.get(suffix)) and not (suffix in _TABLES and is_text):
            return open_raw(path, raw.lower(), channel, as_iq)
        try:
            recording = open_scope(path, rate_hz, channel, _RAW)
        except ValueError:
            if suffix in (".bin", ".raw", ".iq") or (suffix == ".dat" and not is_text):
                raise ValueError(f"{path} does not say its format; {_RAW}") from None
            raise
    if given:
        recording.notes.append("--format was ignored: it is for raw files")
    return recording


def _in_words(rate_hz: float) -> str:
    return f"{rate_hz / 1e6:,.7g} MS/s" if rate_hz >= 1e5 else f"{rate_hz:,.7g} samples a second"


def _check_rate(rate_hz: float, is_iq: bool, subject: str, remedy: str) -> None:
    least, most = (MIN_IQ_RATE_HZ, MAX_IQ_RATE_HZ) if is_iq else (MIN_RATE_HZ, MAX_RATE_HZ)
    # The allowance is for a rate that was worked out from rounded times.
    if not 0.9999 * least <= rate_hz <= most:
        limit = f"{'I/Q' if is_iq else 'video'} needs {_in_words(least)} or more"
        if rate_hz > most:
            limit = f"the limit is {_in_words(most)}"
        raise ValueError(f"{subject} {_in_words(rate_hz)}, and {limit}; {remedy}")


def _check_finite(path: Path, track: Track) -> None:
    with reading(path) as advance:
        for start in range(0, track.samples, _SCAN_SAMPLES):
            block = track.read(start, _SCAN_SAMPLES)
            sound = np.abs(block) <= 1e30
            if not sound.all():
                at = int(sound.argmin())
                value = "NaN" if np.isnan(block[at]) else "infinite or out of range"
                raise ValueError(
                    f"{path}: sample {start + at} (counting from 0) is {value}; "
                    "cut that part out or, for a raw file, check --format"
                )
            advance(start / track.samples)
