"""The classic controller on a measured route under cocotb: its test points, and the picture."""

import numpy as np
from numpy.typing import NDArray

from antdiv_models.frontends.comparator import REFERENCE_V
from antdiv_models.radio.feed import LevelFeed
from antdiv_models.receivers.ideal import Receiver
from antdiv_models.video.composite import CompositeVideo
from antdiv_models.video.standards import PAL, SAMPLE_RATE_HZ, SNOWY_DB
from antdiv_models.video.television import decode_field
from antdiv_verification.benches.launch.route import RouteRun

from .page import COLOURS, Picture, Section, new_figure

_DIGITAL = {
    "p2": "P2 comparator",
    "p3": "P3 gate",
    "p4": "P4 clock",
    **{f"p{5 + n}": f"P{5 + n} counter Q{n}" for n in range(2)},
    **{f"p{7 + n}": f"P{7 + n} decoder Y{n}" for n in range(4)},
    **{f"p{11 + n}": f"P{11 + n} antenna {n + 1}" for n in range(4)},
}
_CLOSE_UP_STOPS = 6


def stabilizer_sections(run: RouteRun) -> list[Section]:
    stops = len(run.levels)
    left_antenna_1 = np.r_[0, run.antenna[:-1]] == 0
    rescued = left_antenna_1 & (run.levels[:, 0] < run.snow_below) & (run.in_use >= run.snow_below)
    stop = int(np.argmin(np.where(rescued, run.levels[:, 0], np.inf)))
    first = int(np.clip(stop - _CLOSE_UP_STOPS // 2, 0, stops - _CLOSE_UP_STOPS))
    snr_db = run.levels[stop] - run.snow_below + SNOWY_DB
    port = int(run.antenna[stop])
    return [
        Section(
            "The picture at a stop",
            f"Point {stop + 1}, the worst of those at which the stabilizer left antenna 1.",
            screens=[
                Picture.of_pixels(
                    f"Without the stabilizer: antenna 1, S/N {snr_db[0]:.0f} dB",
                    _screen(snr_db[:1], 0),
                ),
                Picture.of_pixels(
                    f"With it: antenna {port + 1}, S/N {snr_db[port]:.0f} dB", _screen(snr_db, port)
                ),
            ],
        ),
        Section(
            "Test points",
            f"Each point is held for {run.dwell_s:g} s. P3 to P14 are pins of the Amaranth design "
            "under cocotb. The route has two antennas, so the counter wraps after the second.",
            plots=[
                _test_points(run, 0, stops, "The whole route."),
                _test_points(
                    run,
                    first,
                    first + _CLOSE_UP_STOPS,
                    f"Points {first + 1} to {first + _CLOSE_UP_STOPS}.",
                ),
            ],
        ),
    ]


def _screen(snr_db: NDArray[np.float64], port: int) -> NDArray[np.uint8]:
    receiver = Receiver(CompositeVideo(), LevelFeed(snr_db), np.random.default_rng(1))
    frame = receiver.render(round(1.25 * SAMPLE_RATE_HZ / PAL.frame_hz), port)
    return decode_field(frame[len(frame) // 4 :], PAL)


def _test_points(run: RouteRun, first: int, stop: int, caption: str) -> Picture:
    cycles = np.arange(*(round(at * run.dwell_s * run.clock_hz) for at in (first, stop)))
    time_s = cycles / run.clock_hz
    figure = new_figure(5.6)
    analog, digital = figure.subplots(2, sharex=True, height_ratios=[1, 3.5])
    analog.plot(time_s, run.signals["p1"][cycles], color=COLOURS[4], lw=0.7)
    analog.axhline(REFERENCE_V, color="black", ls=":", lw=1)
    analog.set(ylabel="P1 detector (V)", ylim=(0, 0.22))
    for row, pin in enumerate(_DIGITAL):
        level = 0.7 * run.signals[pin][cycles] - row
        digital.plot(time_s, level, color=COLOURS[0], lw=0.8, drawstyle="steps-post")
        digital.axhline(-row, color="0.85", lw=0.5, zorder=0)
    digital.set_yticks(0.35 - np.arange(len(_DIGITAL)), _DIGITAL.values())
    digital.tick_params(left=False)
    digital.set_xlabel("time (s)")
    digital.set_xlim(time_s[0], time_s[-1])
    digital.margins(y=0.02)
    return Picture.of_figure(caption, figure)
