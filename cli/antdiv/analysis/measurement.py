"""What a capture shows: whether it is video, and how good."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from antdiv_models.video.standards import Samples
from antdiv_models.video.sync_survey import SyncSurvey, survey_sync
from antdiv_verification.loop.engine.meters import DetectorMeter, TrackerMeter, reference_v

from ..readers.captures.capture import Capture
from ..readers.captures.resample import Resampled

_BLOCK = 2**18  # a little over a field
_EXCERPT = 3 * _BLOCK
# With less than this, the gateware would spend much of the capture finding the lines.
_SHORT = 200_000
_PORCH_LEAD = 12
_MARGIN = 12 * 768  # field sync, which has no ordinary lines, is still video
# The tracker's flywheel starts at the standard period, and takes long to learn one further off.
_PULL_IN = 0.001
_QUIET_PORCH = 0.007  # of sync, or 50 dB: the burst's tail leaves this much in video with no noise


@dataclass(frozen=True)
class Measurement:
    """`excerpt` is the first stretch with video in it, from `start_s`, in volts at standard level.

    `repeated` says that a short capture was looped for the tracker, and `retimed` that the lines
    were stretched to the standard period. `finest_db` is the best S/N that the capture's own steps
    can show. `astray_share` is the share of lines that the tracker's flywheel was not on.
    """

    survey: SyncSurvey
    excerpt: Samples
    start_s: float
    video_share: float
    tracker: TrackerMeter
    locked_share: float
    astray_share: float
    lines: int
    line_us: float
    detector_v: float
    reference_v: float | None
    clipped: bool
    finest_db: float
    repeated: bool
    retimed: bool


def measure(capture: Capture, report: Callable[[float], None]) -> Measurement | None:
    """Return None if no part of the capture is video."""
    source = Resampled(capture)
    if not (found := _find_video(source, 0, report)):
        return None
    start, survey = found
    line_s = survey.period / source.rate_hz
    speed = line_s / survey.standard.line_s
    if retimed := abs(speed - 1) > _PULL_IN:
        source = Resampled(capture, speed)
        if not (found := _find_video(source, round(start / speed), report)):
            return None
        start, survey = found

    excerpt = survey.to_volts(source.read(start, _EXCERPT))
    whole_lines = _whole_lines(excerpt, survey)
    mean_v = float(whole_lines.mean())
    tracker, detector = TrackerMeter(mean_v), DetectorMeter(survey.standard, whole_lines)
    with_video, span = 0, slice(0, _BLOCK)
    for at in range(start, source.samples, _BLOCK):
        video = survey.to_volts(source.read(at, _BLOCK))
        if part := survey_sync(video, [1]) or (survey if at == start else None):
            span = slice(max(int(part.edges[0]) - _MARGIN, 0), int(part.edges[-1]) + _MARGIN)
        elif len(video) > 2 * _MARGIN or span.stop < _BLOCK:
            span = slice(0, 0)
        tracker.add(video, part.edges if part else np.empty(0), span)
        detector.add(video[span])
        with_video += len(video[span])
        report(at / source.samples)
    locked_share, lines = tracker.locked_share, tracker.standard_lines or survey.standard.lines

    if repeated := with_video < _SHORT:
        tracker = TrackerMeter(mean_v)
        # Only the second half counts: a false start can keep it off the lines for 8 ms.
        tracker.add(np.resize(whole_lines, 2 * _SHORT), np.empty(0), slice(_SHORT, None))
    snr_db = tracker.snr_db
    first, last = (start + survey.edges[[0, -1]]) * capture.rate_hz / source.rate_hz
    raw = capture.read(int(first), min(int(last - first), 2**21))
    clipped, finest_db = _judge_levels(raw, survey)
    return Measurement(
        survey=survey,
        excerpt=excerpt,
        start_s=start / source.rate_hz,
        video_share=with_video / source.samples,
        tracker=tracker,
        locked_share=locked_share,
        astray_share=tracker.astray / max(tracker.astray + tracker.lines, 1),
        lines=lines,
        line_us=line_s * 1e6,
        detector_v=detector.mean_v,
        reference_v=None if snr_db is None else reference_v(survey.standard, whole_lines, snr_db),
        clipped=clipped,
        finest_db=finest_db,
        repeated=repeated,
        retimed=retimed,
    )


def _find_video(
    source: Resampled, first: int, report: Callable[[float], None]
) -> tuple[int, SyncSurvey] | None:
    last = max(source.samples - _BLOCK, 0)
    for start in [*range(first, last, _BLOCK), last]:
        if survey := survey_sync(source.read(start, _BLOCK)):
            # A longer look averages out the wander of a tape or a disc.
            longer = survey_sync(source.read(start, _EXCERPT), [1 if survey.sync > 0 else -1])
            return start, longer or survey
        report(start / (last + _BLOCK))
    return None


def _whole_lines(video: Samples, survey: SyncSurvey) -> Samples:
    """Join the ordinary lines, cut in the front porch, into a signal that can be looped."""
    starts = np.rint(survey.edges).astype(int) - _PORCH_LEAD
    lengths = np.diff(np.rint(survey.period * np.arange(len(starts) + 1))).astype(int)
    return np.concatenate([video[a : a + n] for a, n in zip(starts, lengths, strict=True)])


def _judge_levels(raw: Samples, survey: SyncSurvey) -> tuple[bool, float]:
    """Return whether the sync tip is clipped, and the S/N of noise that is half a step.

    It is clipped if samples pile up at its extreme, though the porch has noise.
    """
    levels, counts = np.unique(np.sign(survey.sync) * raw, return_counts=True)
    step = float(np.diff(levels.astype(float)).min()) / abs(survey.sync)
    piled_up = counts[0] > max(0.004 * len(raw), counts[1])  # a twentieth of the tips
    white = survey.standard.white_v / -survey.standard.sync_v
    clipped = piled_up and survey.porch_noise > max(0.4 * step, _QUIET_PORCH)
    return bool(clipped), float(20 * np.log10(white / (step / 2)))
