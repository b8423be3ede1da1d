import math

import pytest

from antdiv_models.radio import propagation
from antdiv_models.radio.propagation import hata_loss_db
from antdiv_models.video.standards import NTSC, PAL

pytestmark = pytest.mark.filterwarnings("error")

PATH = {"freq_mhz": 450, "base_height_m": 100, "mobile_height_m": 1.5, "distance_km": 10}
# Okumura's curves at 450 MHz: base height, loss at 1 km, and loss per decade.
OKUMURA = [
    (30, 117.0, 35.0),
    (50, 114.0, 34.1),
    (70, 112.0, 32.5),
    (100, 110.0, 31.3),
    (150, 108.0, 30.4),
    (200, 106.0, 29.4),
]


@pytest.mark.parametrize(("height_m", "a", "b"), OKUMURA)
@pytest.mark.parametrize("distance_km", [1, 5, 20])
def test_hata_follows_okumura(height_m, a, b, distance_km):
    loss = hata_loss_db(**PATH | {"base_height_m": height_m, "distance_km": distance_km})
    assert loss == pytest.approx(a + b * math.log10(distance_km), abs=2.0)


@pytest.mark.parametrize(
    ("freq_mhz", "large_city", "expected_db"),
    # Worked by hand: 73.71 + 26.16·log f − a, with a = 22.12, 8.742 and 10.591 dB.
    [(1000, False, 130.07), (1000, True, 143.448), (200, True, 123.314)],
)
def test_city_corrections(freq_mhz, large_city, expected_db):
    path = PATH | {"freq_mhz": freq_mhz, "mobile_height_m": 10}
    assert hata_loss_db(**path, large_city=large_city) == pytest.approx(expected_db, abs=0.005)


@pytest.mark.parametrize(
    "change",
    [
        {"freq_mhz": 149},
        {"freq_mhz": 1501},
        {"base_height_m": 29},
        {"base_height_m": 201},
        {"mobile_height_m": 0.9},
        {"mobile_height_m": 11},
        {"distance_km": 0.9},
        {"distance_km": 21},
        {"freq_mhz": 300, "large_city": True},
    ],
)
def test_hata_warns_outside_its_range(change):
    with pytest.warns(UserWarning, match=next(iter(change))):
        hata_loss_db(**PATH | change)


@pytest.mark.parametrize("distance_km", [0, -1, math.nan, math.inf])
def test_impossible_distances_are_refused(distance_km):
    with pytest.raises(ValueError, match="distance_km"):
        hata_loss_db(**PATH | {"distance_km": distance_km})


def test_field_and_loss_agree_with_free_space():
    # One kilowatt at 1 km gives √(30·P)/d volts a metre, and Friis gives the loss.
    field = 20 * math.log10(math.sqrt(30 * 1000) / 1000 * 1e6)
    loss = 32.44 + 20 * math.log10(537.5)
    link = {"eirp_dbw": 30, "freq_mhz": 537.5}
    assert propagation.field_strength_dbuv_m(**link, loss_db=loss) == pytest.approx(field, abs=0.05)
    assert propagation.loss_from_field_db(**link, field_dbuv_m=field) == pytest.approx(
        loss, abs=0.05
    )


@pytest.mark.parametrize(("standard", "conversion_db"), [(PAL, -8.05), (NTSC, -7.09)])
def test_link_budget(standard, conversion_db):
    # The field engineer's rule: dBm = dBµV/m − 20·log(MHz) − 77.2. Noise in 5 MHz is −107 dBm.
    carrier_dbm = 60 - 20 * math.log10(537.5) - 77.2 + 3.6 - 2
    snr = propagation.video_snr_db(
        field_dbuv_m=60, freq_mhz=537.5, standard=standard, cable_loss_db=2, noise_figure_db=9
    )
    assert snr == pytest.approx(carrier_dbm + 107 - 9 + conversion_db, abs=0.1)


def test_survey_reproduces_the_printed_means_and_line():
    fit = propagation.survey_fit()
    printed = {1: 70.92, 2: 63.77, 3: 62.74, 4: 58.44, 5: 57.98}
    assert dict(fit.ring_means_dbuv_m) == pytest.approx(printed, abs=0.01)
    assert (fit.at_1_km_dbuv_m, fit.slope_db_per_decade) == pytest.approx((70.5, -18.6), abs=0.05)
    assert propagation.survey_field_dbuv_m(3) == pytest.approx(70.5 - 18.6 * math.log10(3), abs=0.1)
    with pytest.warns(UserWarning, match="survey"):
        propagation.survey_field_dbuv_m(8)
