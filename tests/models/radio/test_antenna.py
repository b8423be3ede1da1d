import numpy as np
import pytest
from scipy.integrate import trapezoid

from antdiv_models.radio import antenna
from antdiv_models.radio.antenna import Dipole
from antdiv_models.radio.tube import Tube, match

# The 1999 table: height in wavelengths, directivity, beam from the zenith.
SHORT_DIPOLE = [(1 / 4, 5.208, 0), (1 / 3, 4.494, 41.4), (0.42, 4.990, 53.5), (1 / 2, 6.237, 60)]
# NEC-2 on the 1999 tube: height, impedance, VSWR, gain.
NEC = [(0.25, 112 + 51j, 1.97, 7.5), (0.42, 95 + 0j, 1.27, 7.4), (0.5, 75 + 4j, 1.05, 8.4)]
ZENITH = np.linspace(0, np.pi / 2, 901)
AZIMUTH = np.linspace(0, 2 * np.pi, 73)


def mean_over_sphere(gain):
    return trapezoid(trapezoid(gain, AZIMUTH) * np.sin(ZENITH), ZENITH) / (4 * np.pi)


def short_dipole_gain(height):
    theta, phi = antenna.short_dipole_field(ZENITH[:, None], AZIMUTH, height)
    return theta**2 + phi**2


def test_cutting_lengths():
    dipole = Dipole()
    assert dipole.length_m == pytest.approx(0.26511, abs=1e-5)
    assert dipole.balun_m == pytest.approx(0.95 * 0.55814 / 4, abs=1e-5)
    assert dipole.height_m == pytest.approx(0.235, abs=1e-3)


@pytest.mark.parametrize(("height", "directivity", "beam_deg"), SHORT_DIPOLE)
def test_short_dipole_table(height, directivity, beam_deg):
    assert antenna.short_dipole_directivity(height) == pytest.approx(directivity, abs=1e-3)
    gain = short_dipole_gain(height)
    assert gain.max() == pytest.approx(directivity, abs=1e-3)
    assert np.degrees(ZENITH[gain[:, 0].argmax()]) == pytest.approx(beam_deg, abs=0.1)


@pytest.mark.parametrize("height", [1e-5, 0.1, 0.42, 1.3])
def test_the_short_dipole_radiates_all_its_power(height):
    gain = short_dipole_gain(height)
    assert mean_over_sphere(gain) == pytest.approx(1, abs=1e-4)
    assert gain.max() == pytest.approx(antenna.short_dipole_directivity(height), rel=1e-4)


def test_the_field_is_the_dipole_projected_on_each_polarisation():
    zenith, azimuth = np.random.default_rng(1).uniform(0, [[1.5], [2 * np.pi]], (2, 50))
    theta, phi = antenna.short_dipole_field(zenith, azimuth, 0.42)
    # Turned back into x, y and z, the field is y less its part along the ray, times a factor > 0.
    sin, cos = np.sin(zenith), np.cos(zenith)
    ray = np.array([sin * np.cos(azimuth), sin * np.sin(azimuth), cos])
    phi_hat = np.array([-np.sin(azimuth), np.cos(azimuth), 0 * azimuth])
    field = theta * np.cross(phi_hat, ray, axis=0) + phi * phi_hat
    expected = (np.array([[0], [1], [0]]) - ray[1] * ray) * np.sin(2 * np.pi * 0.42 * cos)
    assert field == pytest.approx(np.sqrt(4.990) * expected, abs=1e-3)
    assert antenna.short_dipole_field(2.0, 1.0, 0.42) == (0, 0)


@pytest.mark.parametrize(("height", "impedance", "vswr", "gain_dbi"), NEC)
def test_the_tube_against_recorded_nec_results(height, impedance, vswr, gain_dbi):
    tube = Tube(Dipole(height_wavelengths=height))
    assert abs(tube.impedance_ohm - impedance) < 10
    assert tube.beam()[0] == pytest.approx(gain_dbi, abs=0.1)
    assert antenna.vswr(impedance) == pytest.approx(vswr, abs=0.02)


def test_the_tube_radiates_all_its_power():
    gain_dbi = Tube(Dipole()).pattern_dbi(np.degrees(ZENITH), np.degrees(AZIMUTH))
    assert mean_over_sphere(10 ** (gain_dbi / 10)) == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize(("height", "beam_deg"), [(0.1, 0), (0.25, 0), (0.42, 53.5), (1.25, 78.5)])
def test_the_beam_is_the_lobe_nearest_the_horizon(height, beam_deg):
    assert Tube(Dipole(height_wavelengths=height)).beam()[1] == pytest.approx(beam_deg, abs=0.1)


def test_a_thicker_tube_has_a_wider_band():
    thin, thick = (match(Dipole(diameter_mm=mm)).band_mhz for mm in (1, 9.6))
    assert thick[0] < thin[0] < 537.5 < thin[1] < thick[1]
    assert [Tube(Dipole(), edge).vswr for edge in thick] == pytest.approx([2, 2], abs=0.001)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"freq_mhz": 0}, "freq_mhz"),
        ({"height_wavelengths": float("nan")}, "height"),
        ({"diameter_mm": 40}, "too thick"),
        ({"height_wavelengths": 0.005}, "touch"),
    ],
)
def test_impossible_dipoles_are_refused(change, words):
    with pytest.raises(ValueError, match=words):
        Tube(Dipole(**change))
