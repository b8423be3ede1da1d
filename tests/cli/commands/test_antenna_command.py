from pathlib import Path

import pytest


def test_the_1999_antenna(antdiv):
    result = antdiv("antenna", "--json", "--out", "my antenna").json
    for key, value, tolerance in [
        ("length_cm", 26.511, 0.001),
        ("balun_cm", 13.256, 0.001),
        ("height_cm", 23.5, 0.1),
        ("gain_dbi", 7.4, 0.1),
        ("directivity", 5.5, 0.1),
        ("short_dipole_directivity", 4.990, 0.001),
        ("beam_from_zenith_deg", 53.5, 0.1),
        ("resistance_ohm", 95, 5),
        ("reactance_ohm", 0, 5),
        ("vswr", 1.27, 0.1),
    ]:
        assert result[key] == pytest.approx(value, abs=tolerance), key
    low, high = result["band_mhz"]
    assert result["bandwidth_mhz"] == high - low > 0
    page = Path(result["report"]).read_text(encoding="utf-8")
    assert page.count("data:image/png") == 3
    assert all(figure in page for figure in ("26.51 cm", "5.208", "4.494", "6.237", "41.4°"))


def test_a_low_dipole_has_no_band_and_a_thick_one_gets_a_warning(antdiv):
    outcome = antdiv("antenna", "--freq-mhz", 1280, "--height", 0.05)
    assert "11.13 cm" in outcome.out
    assert "at no frequency" in outcome.out
    assert "rough" in outcome.err


@pytest.mark.parametrize(
    ("flag", "value", "words"),
    [
        ("--height", 23.5, "wavelengths"),
        ("--height", 0, "wavelengths"),
        ("--height", "nan", "finite"),
        ("--freq-mhz", 537.5e6, "6000"),
        ("--diameter-mm", 96, "use less than 20.1"),
        ("--diameter-mm", 0, "0.1"),
    ],
)
def test_bad_input(antdiv, flag, value, words):
    assert antdiv("antenna", flag, value).refused(flag, words)
