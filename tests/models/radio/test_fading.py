"""The plane-wave channel against the textbook formulas for Rayleigh and Rice fading."""

import numpy as np
import pytest
from scipy import special, stats

from antdiv_models.radio.fading import PlaneWaves
from antdiv_models.scenarios.scenario import Scenario

WAVELENGTH_M = 300 / 537.5
DOPPLER_HZ = 50 / 3.6 / WAVELENGTH_M
PER_WAVELENGTH = 40


def omnis(*y_m):
    return [{"pattern": "omni", "y_m": y} for y in y_m]


def drives(seeds=20, wavelengths=150, per_wavelength=PER_WAVELENGTH, **settings):
    """Return the direct path's gain by drive, time and antenna."""
    time_s = np.arange(wavelengths * per_wavelength) / per_wavelength / DOPPLER_HZ
    scenario = Scenario(**settings)
    waves = (PlaneWaves(scenario, np.random.default_rng(seed)) for seed in range(seeds))
    return np.array([each.gains(time_s)[:, :, 0] for each in waves])


@pytest.fixture(scope="module")
def level():
    """Omnidirectional antennas far apart, with waves along the ground as the formulas assume."""
    return drives(antennas=omnis(-18, -7, 5, 19), elevation_deg=0.1)


def test_the_power_is_exponential_with_unit_mean(level):
    power = np.abs(level) ** 2
    assert power.mean() == pytest.approx(1, abs=0.02)
    for threshold in (0.01, 0.1, 1, 3):
        assert np.mean(power < threshold) == pytest.approx(-np.expm1(-threshold), rel=0.06)


def test_the_autocorrelation_is_j0(level):
    for lag in range(1, 3 * PER_WAVELENGTH, 3):
        correlation = np.mean(level[:, lag:] * level[:, :-lag].conj())
        assert correlation == pytest.approx(special.j0(2 * np.pi * lag / PER_WAVELENGTH), abs=0.03)


def test_crossing_rate_and_fade_duration_at_ten_decibels_down(level):
    below = np.abs(level) ** 2 < 0.1
    step_s = 1 / PER_WAVELENGTH / DOPPLER_HZ
    crossings_hz = np.mean(below[:, 1:] & ~below[:, :-1]) / step_s
    assert crossings_hz == pytest.approx(0.717 * DOPPLER_HZ, rel=0.05)
    assert below.mean() / crossings_hz == pytest.approx(0.133 / DOPPLER_HZ, rel=0.05)


@pytest.mark.parametrize(("branches", "gain_db"), [(2, 10.20), (4, 15.78)])
def test_selection_gain_at_one_percent(level, branches, gain_db):
    power = np.abs(level) ** 2
    ratio = np.quantile(power[..., :branches].max(axis=2), 0.01) / np.quantile(power, 0.01)
    assert 10 * np.log10(ratio) == pytest.approx(gain_db, abs=0.5)


def test_correlation_between_antennas_follows_from_their_spacing():
    spacings = np.array([0, 0.2, 0.383, 0.61])
    gains = drives(per_wavelength=2, antennas=omnis(*spacings * WAVELENGTH_M), elevation_deg=0.1)
    correlation = np.mean(gains * gains[..., :1].conj(), axis=(0, 1))
    assert correlation == pytest.approx(special.j0(2 * np.pi * spacings), abs=0.05)


def test_dipoles_at_one_point_correlate_as_the_cosine_of_their_angle():
    gains = drives(per_wavelength=2, layout="star")
    correlation = np.mean(gains * gains[..., :1].conj(), axis=(0, 1))
    assert correlation == pytest.approx(np.cos(np.radians([0, 45, 90, 135])), abs=0.06)


def test_a_direct_ray_makes_it_rician():
    k = 4
    amplitude = np.abs(drives(per_wavelength=4, antennas=omnis(0, 9), rician_k=k)).ravel()
    rice = stats.rice(np.sqrt(2 * k), scale=np.sqrt(0.5 / (k + 1)))
    assert stats.kstest(amplitude, rice.cdf).statistic < 0.02


def test_a_turning_car_sweeps_each_null_past_the_transmitter():
    scenario = Scenario(speed_kmh=0, turn_deg_s=1, rician_k=1e6, bearing_deg=30)
    gains = PlaneWaves(scenario, np.random.default_rng(0)).gains(np.arange(180.0))
    assert list(np.abs(gains[:, :, 0]).argmin(axis=0)) == [120, 30]


def test_an_echo_has_its_share_of_the_power_and_a_dead_antenna_none():
    antennas = [{}, {"pattern": "dead"}, {"gain_db": -6}]
    scenario = Scenario(antennas=antennas, echoes=[{"delay_us": 2, "level_db": -10}])
    gains = PlaneWaves(scenario, np.random.default_rng(0)).gains(np.arange(20_000) * 0.05)
    power = np.mean(np.abs(gains) ** 2, axis=0)
    expected = np.outer([1, 0, 10**-0.6], [1 / 1.1, 0.1 / 1.1])
    assert power == pytest.approx(expected, rel=0.1)
