import json
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from antdiv_models import trip_points
from antdiv_models.frontends.circuit import PARTS, Darlington
from antdiv_models.frontends.comparator import Comparator
from antdiv_models.frontends.detector import Detector
from antdiv_models.frontends.small_signal import response
from antdiv_models.trip_points import CLEAN_DB, settled_p1, trip_point
from antdiv_models.video.composite import CompositeVideo
from antdiv_models.video.standards import NTSC, PAL

SNOW = np.random.default_rng(1).normal(0, 0.1, 6000).astype(np.float32)


def tone(hz, volts, samples=24_000):
    return (volts * np.sin(2 * np.pi * hz / 12e6 * np.arange(samples))).astype(np.float32)


def steady_p1(video, standard=PAL):
    return Detector(standard, smoothing_s=100e-6).process(video)[-4000:].mean()


def test_the_stage_has_the_bias_worked_by_hand_in_1999():
    stage = Darlington()
    assert stage.base_a == pytest.approx(0.445e-6, rel=2e-3)
    assert stage.collector_a == pytest.approx(4.45e-3, rel=2e-3)
    assert stage.vce_v == pytest.approx(1.231, abs=0.015)  # the hand figure rounds IC first
    assert stage.output_ohm() == pytest.approx(2.1e3, rel=0.01)


def test_the_stage_has_the_gain_of_1999_once_the_emitters_own_resistance_is_counted():
    stage = Darlington()
    # The hand figures, −10 and 4.3 kΩ, take the gain as RC/RE. A simulation gave −8.9.
    assert stage.gain() == pytest.approx(-8.9, rel=0.02)
    assert stage.input_ohm() == pytest.approx(4.3e3, rel=0.1)
    current_gain = -stage.gain() * stage.input_ohm() / stage.collector_ohm
    assert current_gain == pytest.approx(19.38, rel=0.01)


@pytest.mark.parametrize(("standard", "subcarrier_hz"), [(PAL, 4.433619e6), (NTSC, 3.579545e6)])
def test_the_trap_takes_out_the_colour_subcarrier(standard, subcarrier_hz):
    in_band, colour = np.abs(response(PARTS, standard, np.array([1e6, subcarrier_hz])))
    assert colour < in_band / 100
    assert steady_p1(tone(subcarrier_hz, 0.3), standard) < 0.001
    assert steady_p1(tone(1e6, 0.3), standard) > 0.15


def test_brightness_and_hum_give_nothing():
    assert steady_p1(0.7 + tone(100, 0.3)) < 1e-4


def test_p1_follows_the_time_that_the_band_is_active_more_than_its_size():
    small, large = tone(1.1e6, 0.1), tone(1.1e6, 0.4)
    gate = np.arange(len(large)) % 768 < 96
    assert steady_p1(large) < 1.5 * steady_p1(small)
    assert steady_p1(large * gate) < 0.4 * steady_p1(small)


@pytest.mark.parametrize("smoothing_s", [200e-6, 10e-3])
def test_p1_decays_with_the_smoothing_time(smoothing_s):
    detector = Detector(smoothing_s=smoothing_s)
    detector.process(SNOW)
    p1 = detector.process(np.zeros(1200 + round(smoothing_s * 12e6), np.float32))
    assert p1[-1] / p1[1200] == pytest.approx(np.exp(-1), rel=0.02)


@pytest.mark.parametrize("smoothing_s", [1e-6, 20e-6])
def test_an_overload_stays_bounded_and_leaves_nothing_behind(smoothing_s):
    detector = Detector(smoothing_s=smoothing_s)
    p1 = detector.process(100 * SNOW)
    assert -0.001 < p1.min() < p1.max() < 0.6
    assert abs(detector.process(np.zeros(120_000, np.float32))[-1]) < 1e-4


@given(st.lists(st.integers(0, len(SNOW)), max_size=8))
def test_the_result_is_the_same_however_the_input_is_cut_and_rewound(cuts):
    def stages():
        return Detector(smoothing_s=20e-6), Comparator(reference_v=0.17, hysteresis_v=0.005)

    detector, comparator = stages()
    whole_p1 = detector.process(SNOW)
    whole_p2 = comparator.process(whole_p1)
    assert np.count_nonzero(np.diff(whole_p2)) > 2

    detector, comparator = stages()
    for start, stop in pairwise([0, *sorted(cuts), len(SNOW)]):
        saved = detector.state, comparator.state
        comparator.process(detector.process(3 * SNOW[:500]))
        detector.state, comparator.state = saved
        p1 = detector.process(SNOW[start:stop])
        assert p1.tobytes() == whole_p1[start:stop].tobytes()
        assert comparator.process(p1).tobytes() == whole_p2[start:stop].tobytes()


@pytest.mark.parametrize("smoothing_s", [0, -1, 1e-7, float("nan"), float("inf")])
def test_an_impossible_smoothing_time_is_refused(smoothing_s):
    with pytest.raises(ValueError, match="smoothing_s"):
        Detector(smoothing_s=smoothing_s)


def test_the_calibration_holds_on_noise_that_did_not_set_it():
    def high_share(snr_db):
        return Comparator().process(settled_p1(CompositeVideo(), snr_db, seed=99)).mean()

    assert high_share(29.9 - 0.2) > 0.5 > high_share(29.9 + 0.2)


def test_the_card_gives_about_the_voltages_measured_in_1999():
    point = trip_point(PAL, "card")
    assert point.clean_v == pytest.approx(0.05, abs=0.015)
    assert point.snowy_v == pytest.approx(0.2, abs=0.015)
    assert point.trip_db == pytest.approx(29.9, abs=0.2)
    assert not point.fooled


@pytest.mark.parametrize("standard", [PAL, NTSC], ids=["pal", "ntsc"])
@pytest.mark.parametrize("picture", ["bars", "grey", "card"])
def test_a_clean_picture_never_trips_it(standard, picture):
    assert settled_p1(CompositeVideo(standard, picture), CLEAN_DB).max() < 0.09


def test_the_report_names_the_picture_that_fools_it(capsys):
    trip_points.main(["multiburst", "--json"])
    points = json.loads(capsys.readouterr().out)["trip_points"]
    verdicts = [(point["standard"], point["trip_db"], point["fooled"]) for point in points]
    assert verdicts == [("pal", None, True), ("ntsc", None, True)]
    trip_points.main(["multiburst"])
    assert capsys.readouterr().out.count("| always | yes |") == 2


def test_the_report_refuses_a_missing_picture(capsys):
    with pytest.raises(SystemExit, match="2"):
        trip_points.main(["absent.png"])
    assert "absent.png" in capsys.readouterr().err
