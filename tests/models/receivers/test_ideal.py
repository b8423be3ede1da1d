from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from antdiv_models.frontends.adc import CODES_PER_VOLT, LATENCY, MEAN_CODE, Adc
from antdiv_models.radio.feed import LevelFeed
from antdiv_models.radio.switch import NO_SWITCH, Switch
from antdiv_models.receivers.ideal import Agc, Receiver
from antdiv_models.video.composite import CompositeVideo
from antdiv_models.video.standards import NTSC, PAL

MS = 12_000


def receiver(feed, standard=PAL, **agc):
    return Receiver(CompositeVideo(standard, "grey"), feed, np.random.default_rng(1), Agc(**agc))


def levels(*snr_db, switch=NO_SWITCH):
    return LevelFeed(snr_db, switch=switch)


def gain_error(tuner, count, port):
    video, ratio = np.empty((2, count), np.float32)
    tuner.render_into(video, ratio, port)
    return ratio


@pytest.mark.parametrize("standard", [PAL, NTSC], ids=lambda standard: standard.name)
@pytest.mark.parametrize("snr_db", [18, 30, 45])
def test_the_noise_is_the_white_level_less_the_snr(standard, snr_db):
    noisy, clean = (receiver(levels(at), standard).render(20 * MS, 0) for at in (snr_db, 90))
    assert 20 * np.log10(standard.white_v / np.std(noisy - clean)) == pytest.approx(snr_db, abs=0.1)


def test_a_strong_signal_comes_out_as_it_was_sent():
    difference = receiver(levels(90)).render(20 * MS, 0) - CompositeVideo(PAL, "grey").read(
        0, 20 * MS
    )
    assert np.std(difference) < 0.002


def test_the_agc_settles_with_its_time_constant():
    tuner = receiver(levels(46, 40), time_s=2e-3)
    tuner.render(MS, 0)
    ratio = gain_error(tuner, 20 * MS, 1)
    weaker = 10 ** (-6 / 20)
    for at_ms in (0.01, 2, 6, 19):
        level = weaker + (1 - weaker) * np.exp(-at_ms / 2)
        assert ratio[round(at_ms * MS)] == pytest.approx(weaker / level, rel=0.002)


def test_until_the_agc_settles_a_weaker_antenna_has_the_same_noise():
    def noise_after_a_switch(offset_db):
        tuner = receiver(levels(40 + offset_db, 28 + offset_db), time_s=1, strongest_db=200)
        tuner.render(MS, 0)
        return tuner.render(MS, 1)

    noise = noise_after_a_switch(0) - noise_after_a_switch(80)
    assert np.std(noise) == pytest.approx(0.7 * 10 ** (-40 / 20), rel=0.03)


def test_the_agc_runs_out_of_range():
    assert gain_error(receiver(levels(4)), 5 * MS, 0)[-1] == pytest.approx(10 ** (-6 / 20))


def test_the_switch_takes_its_settling_time():
    tuner = receiver(levels(60, 20, switch=Switch(0, 200, settle_s=10e-6)), time_s=1)
    tuner.render(MS, 0)
    assert gain_error(tuner, 200, 1)[[59, 119, 199]] == pytest.approx([0.505, 0.01, 0.01], abs=1e-3)


@dataclass
class Ghost:
    phase: complex
    switch = NO_SWITCH
    delays_s = (0, 5e-6)
    tick = 1024

    def gains(self, ticks):
        return np.tile([1e4, 2e3 * self.phase], (len(ticks), 4, 1))


@pytest.mark.parametrize(("phase", "direct", "late"), [(1, 1 / 1.2, 0.2 / 1.2), (-1, 1.25, -0.25)])
def test_an_echo_is_a_late_copy_with_the_sign_of_its_phase(phase, direct, late):
    ghosted = receiver(Ghost(phase)).render(5 * MS, 0)
    clean = receiver(levels(90)).render(5 * MS, 0)
    assert ghosted[60:] == pytest.approx(direct * clean[60:] + late * clean[:-60], abs=0.002)


@settings(max_examples=8)
@given(st.lists(st.integers(1, 150_000), min_size=1, max_size=4))
def test_blocks_of_any_size_give_the_same_samples(sizes):
    whole, parts = (receiver(levels(30, 24)) for _ in range(2))
    whole_adc, parts_adc = Adc(), Adc()
    for port in (0, 1):
        expected = whole.render(sum(sizes), port)
        blocks = [parts.render(size, port) for size in sizes]
        assert np.array_equal(np.concatenate(blocks), expected)
        codes = np.concatenate([parts_adc.process(block) for block in blocks])
        assert np.array_equal(codes, whole_adc.process(expected))


def test_the_adc_is_late_and_clips():
    codes = Adc(mean_v=0).process(np.array([0.3, -0.3, 5, -5, *[0] * LATENCY], np.float32))
    step = round(0.3 * CODES_PER_VOLT)
    assert list(codes) == [*[MEAN_CODE] * LATENCY, MEAN_CODE + step, MEAN_CODE - step, 255, 0]


def test_the_adc_forgets_a_steady_level():
    codes = Adc(mean_v=0).process(np.ones(47 * MS, np.float32))
    assert codes[-1] == round(MEAN_CODE + CODES_PER_VOLT / np.e)
