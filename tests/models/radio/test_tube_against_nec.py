"""pymininec against NEC-2, which shares no code with it. Run with -s to see the worst errors."""

from itertools import product

import numpy as np
import pytest

from antdiv_models.radio.antenna import Dipole, vswr
from antdiv_models.radio.tube import Tube, match

pytestmark = pytest.mark.crosscheck

SEGMENTS = 15
ZENITH_DEG = np.arange(181) / 2
HEIGHTS = [0.3, 1 / 3, 0.36, 0.39, 0.42, 0.46, 0.5]
# UHF television in every region, and the whole of UHF with a tube that is thin enough for it.
CASES = {
    "television": list(product([*range(470, 891, 35), 537.5], [2, 6, 9.6, 12])),
    "uhf": [(300, 9.6), (400, 9.6), *product([1000, 1300, 1600, 1870], [2, 9.6]), (3000, 2)],
}


def nec(dipole, freq_mhz=None):
    """Return the impedance, and the gain at each zenith angle across and along the tube."""
    try:
        from PyNEC import nec_context
    except ImportError:
        pytest.fail("PyNEC is missing: pip install -r requirements-crosscheck.txt")
    context = nec_context()
    tip, height, radius = dipole.length_m / 2, dipole.height_m, dipole.diameter_mm / 2000
    context.get_geometry().wire(1, SEGMENTS, 0, -tip, height, 0, tip, height, radius, 1, 1)
    context.geometry_complete(1)
    context.set_extended_thin_wire_kernel(True)
    context.gn_card(1, 0, 0, 0, 0, 0, 0, 0)  # perfect ground
    context.ex_card(0, 1, SEGMENTS // 2 + 1, 0, 1, 0, 0, 0, 0, 0)  # 1 V at the centre
    context.fr_card(0, 1, freq_mhz or dipole.freq_mhz, 0)
    context.rp_card(0, len(ZENITH_DEG), 2, 0, 5, 0, 0, 0, 0, 0.5, 90, 0, 0)
    gain_dbi = context.get_radiation_pattern(0).get_gain()
    return context.get_input_parameters(0).get_impedance()[0], gain_dbi


def test_nec_is_set_up_as_for_the_published_figures():
    impedance, gain_dbi = nec(Dipole())
    assert abs(impedance - 95) < 0.5
    assert gain_dbi.max() == pytest.approx(7.4, abs=0.05)


@pytest.mark.parametrize("band", CASES)
def test_gain_beam_impedance_and_pattern(band):
    errors = []
    for (freq_mhz, diameter_mm), height in product(CASES[band], HEIGHTS):
        dipole = Dipole(freq_mhz, height, diameter_mm)
        impedance, pattern = nec(dipole)
        tube = Tube(dipole)
        gain_dbi, beam_deg = tube.beam()
        ours = tube.pattern_dbi(ZENITH_DEG, np.array([0.0, 90.0]))
        errors.append(
            [
                gain_dbi - pattern.max(),
                beam_deg - ZENITH_DEG[pattern[:, 0].argmax()],
                tube.impedance_ohm - impedance,
                np.abs(ours - pattern)[pattern > pattern.max() - 10].max(),
            ]
        )
    worst = np.abs(errors).max(axis=0)
    print(f"\n{band}, {len(errors)} cases: worst dB, degrees, ohms, pattern dB {worst.round(2)}")
    assert np.all(worst < [0.3, 3, 20, 0.3])


def test_band_edges():
    low, high = match(Dipole()).band_mhz
    inside = [vswr(nec(Dipole(), freq)[0]) for freq in (1.02 * low, 0.98 * high)]
    outside = [vswr(nec(Dipole(), freq)[0]) for freq in (0.98 * low, 1.02 * high)]
    assert max(inside) < 2 < min(outside)
