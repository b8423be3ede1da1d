"""The compiled tracker choosing among four antennas, judged by the true video's timing."""

from functools import cache

import numpy as np
import pytest

from antdiv_models.radio.feed import LevelFeed
from antdiv_models.receivers.ideal import Receiver
from antdiv_models.video.composite import CompositeVideo
from antdiv_models.video.standards import NTSC, PAL, SAMPLE_RATE_HZ, SNOWY_DB
from antdiv_verification.benches.tracker.raster import harmless, in_picture
from antdiv_verification.loop.engine.closed_loop import ClosedLoop
from antdiv_verification.loop.engine.controller import named_controller

NOTHING = -40.0
both_standards = pytest.mark.parametrize("standard", [PAL, NTSC], ids=["pal", "ntsc"])


@cache
def source(standard):
    return CompositeVideo(standard, teletext=True)


class Bench:
    """Antennas at the levels of a `LevelFeed`. Ports count from 0."""

    def __init__(self, standard, snr_db, starts_s=(0.0,), *, enable=0b1111):
        receiver = Receiver(source(standard), LevelFeed(snr_db, starts_s), np.random.default_rng(3))
        controller = named_controller("tracker", standard, range(4))
        self.design = controller.design
        self.design.set("enable", enable)
        self._loop = ClosedLoop(receiver, controller)

    @property
    def locked(self):
        return self.design.get("locked")

    def run(self, seconds):
        """Return the number of each sample, and the port that it came through."""
        block = self._loop.run(round(seconds * SAMPLE_RATE_HZ))
        return block.start + np.arange(len(block.port)), block.port


def switches(samples, ports):
    return samples[1:][np.diff(ports) != 0]


@both_standards
@pytest.mark.parametrize(("mean_db", "spread_db"), [(33, 6), (24, 4)])
def test_switches_only_on_the_porches_and_never_in_field_sync(standard, mean_db, spread_db):
    starts_s = np.r_[0, np.arange(0.06, 0.46, 0.002)]
    levels = np.random.default_rng(2).normal(mean_db, spread_db, (len(starts_s), 4))
    levels[0] = 35
    bench = Bench(standard, levels, starts_s)
    bench.run(0.06)
    moves = []
    for _ in range(40):
        assert bench.locked
        moves += list(switches(*bench.run(0.01)))
    assert len(moves) > 200
    assert harmless(standard, moves).all()


@both_standards
@pytest.mark.parametrize("levels", [[40, 40, 40, 40], [33, 33, 33, 33], [45, 20, 35, NOTHING]])
def test_a_steady_clean_picture_has_no_visible_line_disturbed(standard, levels):
    bench = Bench(standard, levels)
    bench.run(0.1)
    samples, ports = bench.run(0.4)
    assert len(switches(samples, ports)) > 100, "the probes should go on"
    # A visit or a move would leave a field's picture with more than one port in it.
    shown = in_picture(standard, samples[::16])
    times, seen = samples[::16][shown], ports[::16][shown]
    same_field = np.diff(times) < 2000
    assert not (np.diff(seen)[same_field]).any()
    assert min(levels[port] for port in set(seen)) > SNOWY_DB


@both_standards
def test_leaves_a_sudden_fade_within_ten_lines(standard):
    bench = Bench(standard, [[42, 25, 22, 36], [22, 25, 22, 36]], [0, 0.107])
    assert bench.run(0.107)[1][-1] == 0
    bench.run(10 * standard.line_s)
    assert set(bench.run(0.004)[1]) == {3}


def test_backs_off_when_every_antenna_is_snowy():
    bench = Bench(PAL, [[36, 30, 30, 30], [25, 20, 20, 20]], [0, 0.105])
    bench.run(0.105)
    away = [(ports != 0)[in_picture(PAL, at)].mean() for at, ports in map(bench.run, [0.02] * 6)]
    assert away[0] > away[1] > away[2] > 0
    assert away[5] == 0


def test_scans_every_port_in_turn_while_there_is_no_video():
    bench = Bench(PAL, [NOTHING] * 4)
    samples, ports = bench.run(0.4)
    assert not bench.locked
    order = ports[switches(samples, ports)]
    assert list(order[:8]) == [1, 2, 3, 0, 1, 2, 3, 0]


@both_standards
@pytest.mark.parametrize("port", range(4))
def test_finds_the_one_port_that_has_video(standard, port):
    """At 20 dB, too little leaks through the switch for the other ports to lock on."""
    bench = Bench(standard, np.where(np.arange(4) == port, 20, NOTHING))
    bench.run(0.14)
    assert bench.locked
    samples, ports = bench.run(0.02)
    assert set(ports[in_picture(standard, samples)]) == {port}


@pytest.mark.parametrize("enable", range(16))
def test_uses_the_best_enabled_port_and_no_masked_one(enable):
    """One bit is a manual choice, and no bit means port 0."""
    levels = [26, 38, 32, 44]
    allowed = {port for port in range(4) if enable >> port & 1} or {0}
    bench = Bench(PAL, levels, enable=enable)
    bench.run(1e-6)
    _, ports = bench.run(0.07)
    assert bench.locked
    assert set(ports) == allowed
    assert ports[-1] == max(allowed, key=levels.__getitem__)


def test_a_new_mask_is_obeyed_in_blanking_and_keeps_the_lock():
    bench = Bench(PAL, [45, 35, 30, 25])
    bench.run(0.05)
    for enable, port in [(0b0100, 2), (0b1000, 3), (0b0000, 0), (0b0010, 1)] * 3:
        bench.design.set("enable", enable)
        samples, ports = bench.run(0.0033)
        assert set(ports[round(18 * PAL.line_s * SAMPLE_RATE_HZ) :]) == {port}
        assert harmless(PAL, switches(samples, ports)).all()
        assert bench.locked
