"""SigMF. Its library says where the samples are; we read them, as it would map the whole file."""

import json
import tarfile
import warnings
from pathlib import Path

from jsonschema import ValidationError
from sigmf import SigMFFile, sigmffile
from sigmf.error import SigMFError

from ..text import checked_size, open_text
from .recording import Recording, Track, check_whole, interleaved, iq_channels, real_channels

MAX_META_BYTES = 20_000_000

# What the library raises on metadata of the wrong shape, which it does not check first.
_FAULTS = (SigMFError, ValidationError, tarfile.TarError, RecursionError, ArithmeticError)
_SHAPES = (ValueError, LookupError, TypeError, AttributeError)


def open_sigmf(path: Path, rate_hz: float | None, channel: str | None, max_bytes: int) -> Recording:
    """`path` is an archive, or either file of a pair."""
    meta = path.with_suffix(".sigmf-meta")
    if path.suffix.lower() != ".sigmf":
        if not meta.exists():
            raise ValueError(f"{path} lacks its {meta.name}; copy it too, or give --format")
        checked_size(meta, MAX_META_BYTES, "remove its annotations")
    try:
        with warnings.catch_warnings(action="ignore"):
            file = _load(path, meta, max_bytes)
        kind = sigmffile.dtype_info(file.get_global_field("core:datatype"))
        own_hz = float(file.get_global_field("core:sample_rate") or 0) or None
        captures = file.get_captures()
        last_start = max((int(c.get("core:sample_start", 0)) for c in captures), default=0)
        tunings = {c["core:frequency"] for c in captures if "core:frequency" in c}
        if any(capture.get("core:header_bytes") for capture in captures[1:]):
            raise ValueError("it has headers among its samples")
    except _FAULTS + _SHAPES as error:
        cause = str(error).partition("\n")[0][:200].rstrip(".!")
        raise ValueError(f"{path} cannot be read as SigMF: {cause}; save it again") from None
    data, samples, channels = Path(file.data_file), file.sample_count, file.num_channels
    check_whole(data, samples, last_start)
    dtype, width = kind["component_dtype"].str, kind["sample_size"]

    def iq(index: int) -> Recording:
        return interleaved(data, dtype, file.data_offset + index * width, samples, width * channels)

    def track(index: int) -> Track:
        start = file.data_offset + index * width
        return Track(data.open("rb"), dtype, start, samples, width * channels)

    if kind["is_complex"]:
        recording = iq_channels(path, channels, iq, channel)
    else:
        recording = real_channels(path, channels, track, rate_hz or own_hz, channel)
    recording.rate_hz = own_hz
    if len(tunings) > 1:
        recording.notes.append("the radio was retuned; only the first carrier found is followed")
    return recording


def _load(path: Path, meta: Path, max_bytes: int) -> SigMFFile:
    if path.suffix.lower() == ".sigmf":
        return sigmffile.fromarchive(path)
    with open_text(meta) as text:
        metadata = json.load(text)
    data = sigmffile.get_dataset_filename_from_metadata(meta, metadata)
    if data is None:
        raise ValueError(f"{meta.with_suffix('.sigmf-data').name} is missing")
    checked_size(data, max_bytes, "cut out a shorter part")
    return SigMFFile(metadata, data, skip_checksum="core:sha512" not in metadata["global"])
