"""The compiled trackers choosing among four antennas, judged by the true video's timing."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from antdiv_models.radio.feed import LevelFeed
from antdiv_models.radio.switch import Switch
from antdiv_models.receivers.fm import FmReceiver
from antdiv_models.receivers.vision import CAR, VisionReceiver
from antdiv_models.video.composite import CompositeVideo
from antdiv_models.video.standards import NTSC, PAL, SAMPLE_RATE_HZ, SNOWY_DB
from antdiv_verification.benches.tracker.raster import harmless, in_picture
from antdiv_verification.loop.engine.closed_loop import ClosedLoop
from antdiv_verification.loop.engine.controller import named_controller

NOTHING = -40.0
SWITCHES = {"tracker": Switch(), "tracker-fm": Switch(2.8, 31, 150e-9)}
both_standards = pytest.mark.parametrize("standard", [PAL, NTSC], ids=["pal", "ntsc"])
both_trackers = pytest.mark.parametrize("name", SWITCHES)


@cache
def receiver(name, standard, **design):
    parts = CompositeVideo(standard, teletext=True), LevelFeed([0]), np.random.default_rng(3)
    return (
        VisionReceiver(*parts, replace(CAR, **design)) if name == "tracker" else FmReceiver(*parts)
    )


class Bench:
    """Antennas at the levels of a `LevelFeed`. Ports count from 0."""

    def __init__(self, name, standard, snr_db, starts_s=(0.0,), *, enable=0b1111, **design):
        phases_deg = design.pop("phases_deg", (0, 130, 290, 200))
        feed = LevelFeed(snr_db, starts_s, SWITCHES[name], phases_deg)
        controller = named_controller(name, standard, range(4))
        self.design = controller.design
        self.design.set("enable", enable)
        self._loop = ClosedLoop(receiver(name, standard, **design).fed_by(feed), controller)

    @property
    def locked(self):
        return self.design.get("locked")

    def run(self, seconds):
        """Return the number of each sample, and the port that it came through."""
        block = self._loop.run(round(seconds * SAMPLE_RATE_HZ))
        return block.start + np.arange(len(block.port)), block.port


def switches(samples, ports):
    return samples[1:][np.diff(ports) != 0]


@both_trackers
@both_standards
@pytest.mark.parametrize(("mean_db", "spread_db"), [(33, 6), (24, 4)])
def test_switches_clear_of_the_picture_the_burst_and_field_sync(name, standard, mean_db, spread_db):
    starts_s = np.r_[0, np.arange(0.06, 0.36, 0.002)]
    levels = np.random.default_rng(2).normal(mean_db, spread_db, (len(starts_s), 4))
    levels[0] = 35
    bench = Bench(name, standard, levels, starts_s)
    bench.run(0.06)
    moves = []
    for _ in range(30):
        assert bench.locked
        moves += list(switches(*bench.run(0.01)))
    assert len(moves) > 100
    assert harmless(standard, moves, SWITCHES[name].settle_s).all()


@both_standards
@pytest.mark.parametrize("levels", [[40, 40, 40, 40], [33, 33, 33, 33], [45, 20, 35, NOTHING]])
def test_a_steady_clean_picture_is_left_alone(standard, levels):
    bench = Bench("tracker", standard, levels)
    bench.run(0.1)
    samples, ports = bench.run(0.32)
    assert 3 <= len(switches(samples, ports)) <= 8, "one round of probes in sixteen fields"
    # A visit or a move would leave a field's picture with more than one port in it.
    shown = in_picture(standard, samples[::16])
    times, seen = samples[::16][shown], ports[::16][shown]
    same_field = np.diff(times) < 2000
    assert not (np.diff(seen)[same_field]).any()
    assert min(levels[port] for port in set(seen)) > SNOWY_DB


@both_standards
def test_behind_fm_a_clean_picture_is_left_only_for_the_roll_call(standard):
    bench = Bench("tracker-fm", standard, [52, 30, 36, NOTHING])
    bench.run(0.1)
    samples, ports = bench.run(4 / standard.frame_hz)
    assert len(switches(samples, ports)) == 8 * 3 * 2
    assert set(ports[in_picture(standard, samples)]) == {0}


@both_standards
def test_in_the_snow_the_fm_tracker_stays_under_25000_switches_a_second(standard):
    bench = Bench("tracker-fm", standard, [26, 22, 22, 22])
    bench.run(0.06)
    assert 20_000 < len(switches(*bench.run(0.1))) / 0.1 < 25_000


@both_trackers
@both_standards
def test_leaves_a_sudden_fade_within_ten_lines(name, standard):
    bench = Bench(name, standard, [[44, 25, 22, 36], [22, 25, 22, 36]], [0, 0.107])
    assert bench.run(0.107)[1][-1] == 0
    bench.run(10 * standard.line_s)
    samples, ports = bench.run(0.004)
    assert set(ports[in_picture(standard, samples)]) == {3}


@pytest.mark.parametrize(
    "design",
    [
        {"delay_s": 2.5e-6, "loop_hz": 50e3},
        {"delay_s": 1e-6, "loop_hz": 200e3},
        {"detector": "envelope"},
    ],
    ids=["slow", "quick", "envelope"],
)
def test_a_gain_of_3_db_is_found_at_any_phase(design):
    for step_deg in 0, 90, 150, 170, 179:
        levels, phases_deg = [[38, 31], [28, 31]], (0, step_deg)
        bench = Bench("tracker", PAL, levels, [0, 0.045], enable=3, phases_deg=phases_deg, **design)
        assert bench.run(0.045)[1][-1] == 0
        bench.run(10 * PAL.line_s)
        assert bench.run(0.003)[1].mean() > 0.9, step_deg


def test_backs_off_when_every_antenna_is_snowy():
    bench = Bench("tracker", PAL, [[36, 30, 30, 30], [25, 20, 20, 20]], [0, 0.105])
    bench.run(0.105)
    away = [(ports != 0)[in_picture(PAL, at)].mean() for at, ports in map(bench.run, [0.02] * 5)]
    assert 0.2 > away[0] > away[1] > 0
    assert away[4] == 0


@both_trackers
def test_scans_every_port_in_turn_while_there_is_no_video(name):
    bench = Bench(name, PAL, [NOTHING] * 4)
    samples, ports = bench.run(0.2)
    assert not bench.locked
    order = ports[switches(samples, ports)]
    assert list(order[:8]) == [1, 2, 3, 0, 1, 2, 3, 0]


@both_trackers
@pytest.mark.parametrize(("standard", "port"), [(PAL, 0), (NTSC, 1), (NTSC, 2), (PAL, 3)])
def test_finds_the_one_port_that_has_video(name, standard, port):
    """At 20 dB, too little leaks through the switch for the other ports to lock on."""
    bench = Bench(name, standard, np.where(np.arange(4) == port, 20, NOTHING))
    bench.run(0.22)
    assert bench.locked
    samples, ports = bench.run(0.02)
    assert set(ports[in_picture(standard, samples)]) == {port}


@both_trackers
@pytest.mark.parametrize("enable", range(16))
def test_uses_the_best_enabled_port_and_no_masked_one(name, enable):
    """One bit is a manual choice, and no bit means port 0."""
    levels = [19, 33, 26, 40]
    allowed = {port for port in range(4) if enable >> port & 1} or {0}
    bench = Bench(name, PAL, levels, enable=enable)
    bench.run(1e-6)
    _, ports = bench.run(0.07)
    assert bench.locked
    assert set(ports) == allowed
    assert ports[-1] == max(allowed, key=levels.__getitem__)


@both_trackers
def test_a_new_mask_is_obeyed_in_blanking_and_keeps_the_lock(name):
    bench = Bench(name, PAL, [45, 35, 30, 25])
    bench.run(0.05)
    for enable, port in [(0b0100, 2), (0b1000, 3), (0b0000, 0), (0b0010, 1)] * 3:
        bench.design.set("enable", enable)
        samples, ports = bench.run(0.0033)
        assert set(ports[round(18 * PAL.line_s * SAMPLE_RATE_HZ) :]) == {port}
        assert harmless(PAL, switches(samples, ports), SWITCHES[name].settle_s).all()
        assert bench.locked
