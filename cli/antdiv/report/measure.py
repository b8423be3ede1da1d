"""The report of a capture."""

from collections.abc import Sequence

import numpy as np

from antdiv_models.video.standards import SAMPLE_RATE_HZ, SNOWY_DB, Samples
from antdiv_models.video.television import decode_field

from ..analysis.measurement import Measurement
from .page import COLOURS, Picture, Section, new_figure


def measure_sections(
    found: Measurement, table: Sequence[Sequence[str]], notes: str
) -> list[Section]:
    survey = found.survey
    start = max(round(survey.edges[len(survey.edges) // 3]) - 60, 0)
    lines = found.excerpt[start : start + round(2 * survey.period) + 160]
    screen = decode_field(found.excerpt, survey.standard)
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
    time_s, snr_db = found.tracker.readings.T
    caption = "The tracker's readings, which scatter by about 1.3 dB from line to line."
    if found.repeated:
        last = slice(-len(found.survey.edges), None)
        x, snr_db, label = np.arange(len(snr_db[last])) + 1.0, snr_db[last], "line"
    else:
        x, label = (found.start_s + time_s) * 1e3, "time (ms)"
    if found.tracker.stride > 1:
        caption += f" One line in {found.tracker.stride} is drawn."
    figure = new_figure(3.0)
    axes = figure.subplots()
    axes.plot(x, snr_db, ".", color=COLOURS[0], ms=6 if len(x) < 200 else 2)
    axes.axhline(SNOWY_DB, color="black", ls=":", lw=1, label="snowy below")
    axes.grid(alpha=0.3)
    axes.set(xlabel=label, ylabel="S/N (dB)")
    figure.legend(loc="outside upper right", frameon=False)
    return Picture.of_figure(caption, figure)
