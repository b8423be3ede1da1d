"""What a capture shows: whether it is video, and how good."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from antdiv_models.video.standards import NOISE_BANDWIDTH_HZ, SAMPLE_RATE_HZ, Samples
from antdiv_models.video.sync_survey import SyncSurvey, survey_sync
from antdiv_verification.loop.engine.meters import (
    DetectorMeter,
    LineReadings,
    TrackerMeter,
    reference_v,
)

from ..readers.captures.capture import Capture
from ..readers.captures.resample import Resampled
from .demodulator import Demodulator
from .levels import Proportions, judge_steps, proportions
from .noise import NoiseMeter

_BLOCK = 2**18  # a little over a field
_EXCERPT = 3 * _BLOCK
# With less than this in one piece, the gateware would spend much of it finding the lines.
_SHORT = 200_000
_PORCH_LEAD = 12
_TRACKERS = ("tracker", "tracker-fm")  # they find sync alike, and read different parts of its tip
_MARGIN = 12 * 768  # field sync, which has no ordinary lines, is still video


@dataclass(frozen=True)
class Measurement:
    """`excerpt` is the first stretch with video in it, from `start_s`, in volts at standard level.

    `truth` is the true S/N, and `tone` a steady part of its noise, as hertz and as an S/N.
    `tracker` and `tracker_fm` have the gateware's readings. They are of the excerpt's lines, joined
    and looped, if the capture is `short` or `in_blocks`. `finest_db` is the best S/N that the
    capture's own steps can show.
    """

    survey: SyncSurvey
    excerpt: Samples
    start_s: float
    video_share: float
    line_us: float
    truth: LineReadings
    snr_db: float
    tone: tuple[float, float] | None
    tracker: LineReadings
    tracker_fm: LineReadings
    locked_share: float
    astray_share: float
    tracker_lines: int | None
    detector_v: float
    reference_v: float
    proportions: Proportions
    clipped: bool
    finest_db: float
    short: bool
    in_blocks: bool


def measure(capture: Capture | Demodulator, report: Callable[[float], None]) -> Measurement | None:
    """Return None if no part of the capture is video."""
    source = Resampled(capture)
    if not (found := _find_video(source, report)):
        return None
    start, survey = found
    excerpt = survey.to_volts(source.read(start, _EXCERPT))
    whole_lines = _whole_lines(excerpt, survey)
    mean_v = float(whole_lines.mean())
    trackers = [TrackerMeter(name, mean_v) for name in _TRACKERS]
    detector = DetectorMeter(survey.standard, whole_lines)
    noise = NoiseMeter(survey.standard, _missing_db(capture))
    with_video, counted = 0, np.ones(1, bool)
    for at in range(start, source.samples, _BLOCK):
        video = excerpt[at - start :][:_BLOCK]
        video = video if len(video) else survey.to_volts(source.read(at, _BLOCK))
        if part := survey_sync(video, [1]):
            counted = _near(part.edges, len(video))
            noise.add(video, part, (at - start) / SAMPLE_RATE_HZ)
        else:  # a last scrap, too short to survey, is like what came before it
            counted = np.full(len(video), len(video) <= 2 * _MARGIN and counted[-1])
        for tracker in trackers:
            tracker.add(video, part.edges if part else np.empty(0), counted)
        detector.add(video[counted])
        with_video += int(counted.sum())
        report(at / source.samples)
    if (snr_db := noise.readings.snr_db) is None:
        return None

    short = with_video < _SHORT
    in_blocks = survey.splices > max(2, 2 * len(whole_lines) / _SHORT)
    readers = trackers
    if short or in_blocks:
        readers = [_looped(name, whole_lines) for name in _TRACKERS]
    clipped, finest_db = False, math.inf
    if isinstance(capture, Capture):
        first, last = (start + survey.edges[[0, -1]]) * capture.rate_hz / source.rate_hz
        raw = capture.read(int(first), min(int(last - first), 2**21))
        clipped, finest_db = judge_steps(raw, survey)
    return Measurement(
        survey=survey,
        excerpt=excerpt,
        start_s=start / source.rate_hz,
        video_share=with_video / source.samples,
        line_us=survey.period / source.rate_hz * 1e6,
        truth=noise.readings,
        snr_db=snr_db,
        tone=noise.tone,
        tracker=readers[0].readings,
        tracker_fm=readers[1].readings,
        locked_share=trackers[0].locked_share,
        astray_share=readers[0].astray_share,
        tracker_lines=trackers[0].standard_lines,
        detector_v=detector.mean_v,
        reference_v=reference_v(survey.standard, whole_lines, snr_db),
        proportions=proportions(excerpt, survey),
        clipped=clipped,
        finest_db=finest_db,
        short=short,
        in_blocks=in_blocks,
    )


def _find_video(
    source: Resampled, report: Callable[[float], None]
) -> tuple[int, SyncSurvey] | None:
    last = max(source.samples - _BLOCK, 0)
    for start in [*range(0, last, _BLOCK), last]:
        if survey := survey_sync(source.read(start, _BLOCK)):
            # A longer look averages out the wander of a tape or a disc, and holds whole fields.
            longer = survey_sync(source.read(start, _EXCERPT), [1 if survey.sync > 0 else -1])
            return start, longer or survey
        report(start / (last + _BLOCK))
    return None


def _looped(controller: str, lines: Samples) -> TrackerMeter:
    meter = TrackerMeter(controller, float(lines.mean()))
    # Only the second half counts: a false start can keep it off the lines for 10 ms.
    meter.add(np.resize(lines, 2 * _SHORT), np.empty(0), np.arange(2 * _SHORT) >= _SHORT)
    return meter


def _missing_db(capture: Capture | Demodulator) -> float:
    """Under 10 MS/s, video lacks the top of the band. The noise is taken to be flat there."""
    if isinstance(capture, Demodulator):
        return capture.missing_db
    return max(10 * math.log10(2 * NOISE_BANDWIDTH_HZ / capture.rate_hz), 0.0)


def _near(edges: NDArray[np.float64], length: int) -> NDArray[np.bool_]:
    """Mark the samples that are within `_MARGIN` of an ordinary line."""
    near = np.zeros(length, bool)
    for run in np.split(edges.astype(int), np.flatnonzero(np.diff(edges) > 2 * _MARGIN) + 1):
        near[max(run[0] - _MARGIN, 0) : run[-1] + _MARGIN] = True
    return near


def _whole_lines(video: Samples, survey: SyncSurvey) -> Samples:
    """Join the ordinary lines, cut in the front porch, into a signal that can be looped."""
    starts = np.rint(survey.edges).astype(int) - _PORCH_LEAD
    lengths = np.diff(np.rint(survey.period * np.arange(len(starts) + 1))).astype(int)
    return np.concatenate([video[a : a + n] for a, n in zip(starts, lengths, strict=True)])
