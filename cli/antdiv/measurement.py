"""What a capture shows: whether it is video, and how good."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from antdiv_models.standards import Samples
from antdiv_models.sync_survey import SyncSurvey, survey_sync
from antdiv_verification.engine.meters import DetectorMeter, TrackerMeter, reference_v

from .readers.capture import Capture
from .readers.resample import Resampled

_EXCERPT = 1_200_000  # 0.1 s
_MOST_EXCERPTS = 32
_BLOCK = 2**19
# With less than this, the gateware would spend much of the capture finding the lines.
_SHORT = 200_000
_PORCH_LEAD = 12


@dataclass(frozen=True)
class Measurement:
    """`excerpt` is the first stretch with video in it, at the standard level, in volts."""

    survey: SyncSurvey
    excerpt: Samples
    tracker: TrackerMeter
    locked_share: float
    lines: int
    line_us: float
    detector_v: float
    reference_v: float | None
    clipped: bool
    repeated: bool


def measure(capture: Capture, report: Callable[[float], None]) -> Measurement | None:
    """Return None if no part that was looked at is video."""
    source = Resampled(capture)
    step = max(_EXCERPT, source.samples // _MOST_EXCERPTS)
    for start in range(0, source.samples, step):
        recorded = source.read(start, _EXCERPT)
        if survey := survey_sync(recorded):
            break
    else:
        return None

    excerpt = survey.to_volts(recorded)
    whole_lines = _whole_lines(excerpt, survey)
    mean_v = float(whole_lines.mean())
    tracker, detector = TrackerMeter(mean_v), DetectorMeter(survey.standard, whole_lines)
    for at in range(0, source.samples, _BLOCK):
        video = survey.to_volts(source.read(at, _BLOCK))
        tracker.add(video)
        detector.add(video)
        report(at / source.samples)
    locked_share, lines = tracker.locked_share, tracker.standard_lines or survey.standard.lines

    if repeated := source.samples < _SHORT:
        tracker = TrackerMeter(mean_v)
        tracker.add(np.resize(whole_lines, 2 * _SHORT))
    snr_db = tracker.snr_db
    raw = capture.read(int(start * capture.rate_hz / source.rate_hz), 2**21)
    return Measurement(
        survey=survey,
        excerpt=excerpt,
        tracker=tracker,
        locked_share=locked_share,
        lines=lines,
        line_us=survey.period / source.rate_hz * 1e6,
        detector_v=detector.mean_v,
        reference_v=None if snr_db is None else reference_v(survey.standard, whole_lines, snr_db),
        clipped=_is_clipped(raw, survey),
        repeated=repeated,
    )


def _whole_lines(video: Samples, survey: SyncSurvey) -> Samples:
    """Join the ordinary lines, cut in the front porch, into a signal that can be looped."""
    starts = np.rint(survey.edges).astype(int) - _PORCH_LEAD
    lengths = np.diff(np.rint(survey.period * np.arange(len(starts) + 1))).astype(int)
    return np.concatenate([video[a : a + n] for a, n in zip(starts, lengths, strict=True)])


def _is_clipped(raw: Samples, survey: SyncSurvey) -> bool:
    """Tell whether samples pile up at the sync tip's extreme, though the porch has noise."""
    levels, counts = np.unique(np.sign(survey.sync) * raw, return_counts=True)
    if len(levels) < 2:
        return False
    resolution = (levels[1] - levels[0]) / abs(survey.sync)
    piled_up = counts[0] > max(0.004 * len(raw), counts[1])  # a twentieth of the tips
    return bool(piled_up and survey.porch_noise > max(0.4 * resolution, 0.003))
