import numpy as np
import pytest

from antdiv_models.frontends.comparator import Comparator


def decide(volts, **settings):
    return Comparator(**settings).process(np.array(volts, np.float32)).tolist()


def test_it_switches_at_the_reference_plus_the_offset():
    assert decide([0.05, 0.101, 0.103, 0.2, 0.101]) == [0, 0, 1, 1, 0]
    assert decide([0.28, 0.295], reference_v=0.3, offset_v=-0.01) == [0, 1]


def test_hysteresis_holds_the_last_decision_within_its_band():
    volts = [0.109, 0.111, 0.091, 0.089, 0.109]
    assert decide(volts, offset_v=0, hysteresis_v=0.02) == [0, 1, 1, 0, 0]


@pytest.mark.parametrize(
    ("name", "volts"),
    [("hysteresis_v", -0.01), ("hysteresis_v", np.nan), ("reference_v", np.inf)],
)
def test_impossible_settings_are_refused(name, volts):
    with pytest.raises(ValueError, match=name):
        Comparator(**{name: volts})
