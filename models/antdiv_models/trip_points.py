"""Where the detector trips on each picture: python -m antdiv_models.trip_points [PICTURE ...]."""

import argparse
import json
from dataclasses import asdict, dataclass
from functools import cache

import numpy as np
from scipy.optimize import brentq

from .frontends.circuit import PARTS, DetectorParts
from .frontends.comparator import Comparator
from .frontends.detector import SMOOTHING_S, Detector
from .radio.feed import LevelFeed
from .receivers.ideal import Receiver
from .video.composite import CompositeVideo
from .video.pictures import PICTURES
from .video.standards import SAMPLE_RATE_HZ, SNOWY_DB, STANDARDS, Samples, Standard

CLEAN_DB = 80.0
VERY_SNOWY_DB = 16.0
# Grade 4 of 5. A detector that trips above this leaves a good picture.
FOOLED_ABOVE_DB = 36.6


@dataclass(frozen=True)
class TripPoint:
    """`trip_db` is None if the comparator is mostly high even without noise."""

    standard: str
    picture: str
    clean_v: float
    clean_peak_v: float
    snowy_v: float
    trip_db: float | None
    fooled: bool


def settled_p1(
    video: CompositeVideo, snr_db: float, *, seed: int = 0, parts: DetectorParts = PARTS
) -> Samples:
    """Return one frame of P1, once it has settled on `video` received at `snr_db`."""
    frame = round(SAMPLE_RATE_HZ / video.standard.frame_hz)
    receiver = Receiver(video, LevelFeed([snr_db]), np.random.default_rng(seed))
    received = receiver.render(round(6 * SMOOTHING_S * SAMPLE_RATE_HZ) + frame, 0)
    return Detector(video.standard, parts=parts).process(received)[-frame:]


def trip_point(standard: Standard, picture: str) -> TripPoint:
    """Find the S/N at which the default comparator is high half of the time.

    P1 ripples at the field rate, and that is where the hold-off begins to fill.
    """
    video = CompositeVideo(standard, picture)
    threshold_v = Comparator().threshold_v
    clean, snowy = settled_p1(video, CLEAN_DB), settled_p1(video, VERY_SNOWY_DB)

    @cache
    def excess_v(snr_db: float) -> float:
        return float(np.median(settled_p1(video, snr_db))) - threshold_v

    trip_db = None
    if np.median(clean) < threshold_v:
        bracket_db = (SNOWY_DB, CLEAN_DB) if excess_v(SNOWY_DB) > 0 else (VERY_SNOWY_DB, SNOWY_DB)
        trip_db = round(brentq(excess_v, *bracket_db, xtol=0.02), 2)
    return TripPoint(
        standard=standard.name,
        picture=picture,
        clean_v=float(clean.mean()),
        clean_peak_v=float(clean.max()),
        snowy_v=float(snowy.mean()),
        trip_db=trip_db,
        fooled=trip_db is None or trip_db > FOOLED_ABOVE_DB,
    )


def _table(points: list[TripPoint]) -> str:
    rows = [
        f"| standard | picture | clean P1 (V) | its peak (V) | P1 at {VERY_SNOWY_DB:g} dB (V) "
        "| trips at (dB) | fooled |",
        "| --- " * 7 + "|",
    ]
    for point in points:
        trip = "always" if point.trip_db is None else f"{point.trip_db:.1f}"
        rows.append(
            f"| {point.standard} | {point.picture} | {point.clean_v:.3f} | {point.clean_peak_v:.3f}"
            f" | {point.snowy_v:.3f} | {trip} | {'yes' if point.fooled else 'no'} |"
        )
    return "\n".join(rows)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        prog="python -m antdiv_models.trip_points",
        description="Report the S/N at which each picture trips the classic detector.",
    )
    parser.add_argument(
        "pictures",
        nargs="*",
        default=PICTURES,
        metavar="PICTURE",
        help=f"an image file or one of {', '.join(PICTURES)} (default: all of those)",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    options = parser.parse_args(arguments)
    try:
        points = [
            trip_point(standard, picture)
            for standard in STANDARDS.values()
            for picture in options.pictures
        ]
    except ValueError as error:
        parser.exit(2, f"Error: {error}\n")
    as_json = json.dumps({"trip_points": [asdict(point) for point in points]})
    print(as_json if options.json else _table(points))


if __name__ == "__main__":
    main()
