"""The report of a capture."""

from collections.abc import Sequence

import numpy as np
from scipy import signal

from antdiv_models.video.standards import SAMPLE_RATE_HZ, SNOWY_DB, Samples
from antdiv_models.video.sync_survey import OFF_RATE
from antdiv_models.video.television import decode_field

from ..analysis.measurement import Measurement
from ..analysis.noise import POOLED_LINES
from .page import COLOURS, Picture, Section, new_figure


def measure_sections(
    found: Measurement, table: Sequence[Sequence[str]], notes: str
) -> list[Section]:
    survey = found.survey
    start = max(round(survey.edges[len(survey.edges) // 3]) - 60, 0)
    lines = found.excerpt[start : start + round(2 * survey.period) + 160]
    video, stretch = found.excerpt, survey.standard.line_s * SAMPLE_RATE_HZ / survey.period
    if abs(stretch - 1) > OFF_RATE:  # our television has no hold control
        video = np.asarray(signal.resample(video, round(stretch * len(video))), np.float32)
    screen = decode_field(video, survey.standard)
    return [
        Section("Result", notes, [["", "measured"], *table]),
        Section(
            "Waveform",
            plots=[waveform(lines, SAMPLE_RATE_HZ, "V", "Two lines, scaled to the standard sync.")],
        ),
        Section("S/N per line", plots=[_snr(found)]),
        Section(
            "Picture", screens=[Picture.of_pixels("The first field, as far as it goes.", screen)]
        ),
    ]


def waveform(samples: Samples, rate_hz: float, unit: str | None, caption: str) -> Picture:
    figure = new_figure(3.0)
    axes = figure.subplots()
    axes.plot(np.arange(len(samples)) / rate_hz * 1e6, samples, color=COLOURS[0], lw=0.7)
    axes.set(xlabel="time (µs)", ylabel=f"level ({unit})" if unit else "level")
    axes.margins(x=0)
    axes.grid(alpha=0.3)
    return Picture.of_figure(caption, figure)


def _snr(found: Measurement) -> Picture:
    figure = new_figure(3.0)
    axes = figure.subplots()
    caption = f"The true S/N, over {POOLED_LINES} lines at a time"
    drawn = [(found.truth, "true", COLOURS[0])]
    if not (found.short or found.in_blocks):
        caption += ", and the tracker's readings, which scatter by about 1.3 dB from line to line"
        drawn.insert(0, (found.tracker, "the tracker's", COLOURS[1]))
    caption += "."
    if (stride := max(readings.stride for readings, _, _ in drawn)) > 1:
        caption += f" One line in {stride} is drawn."
    for readings, label, colour in drawn:
        time_s, snr_db = readings.kept.T
        size = 6 if len(time_s) < 200 else 2
        axes.plot((found.start_s + time_s) * 1e3, snr_db, ".", color=colour, ms=size, label=label)
    axes.axhline(SNOWY_DB, color="black", ls=":", lw=1, label="snowy below")
    axes.grid(alpha=0.3)
    axes.set(xlabel="time (ms)", ylabel="S/N (dB)")
    figure.legend(loc="outside upper right", ncols=3, frameon=False)
    return Picture.of_figure(caption, figure)
