import numpy as np
import pytest

from antdiv_models.video.standards import NTSC, PAL, picture_grade


@pytest.mark.parametrize(
    ("standard", "line_us", "cycles_a_line", "whole_lines"),
    [(PAL, 64.0, 1135 / 4 + 1 / 625, 574), (NTSC, 63.5556, 455 / 2, 482)],
)
def test_line_and_subcarrier_keep_their_ratio(standard, line_us, cycles_a_line, whole_lines):
    assert standard.line_s * 1e6 == pytest.approx(line_us, abs=1e-4)
    assert standard.subcarrier_hz * standard.line_s == pytest.approx(cycles_a_line, abs=1e-9)
    assert standard.white_v - standard.sync_v == pytest.approx(1)
    assert standard.is_visible(np.arange(3 * standard.lines)).sum() == 3 * whole_lines


@pytest.mark.parametrize("standard", [PAL, NTSC])
def test_the_sync_tip_is_full_carrier(standard):
    per_volt = (standard.carrier_white - standard.carrier_blanking) / standard.white_v
    assert standard.carrier_blanking + per_volt * standard.sync_v == pytest.approx(1)


@pytest.mark.parametrize(
    ("snr_db", "grade"), [(70, 5), (45.5, 5), (36.6, 4), (29.9, 3), (25.4, 2), (23.1, 1), (-5, 1)]
)
def test_picture_grades(snr_db, grade):
    assert picture_grade(snr_db) == pytest.approx(grade)
