import gc
import math

import pytest

from antdiv_hdl import Classic
from antdiv_hdl.timing import duration_cycles, half_period_cycles

# These designs are built to be checked, not elaborated.
pytestmark = pytest.mark.filterwarnings("ignore::amaranth.hdl.UnusedElaboratable")


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"clock_hz": 0}, "clock_hz must be a positive number, not 0"),
        ({"clock_hz": -12e6}, "clock_hz must be a positive number"),
        ({"clock_hz": math.inf}, "clock_hz must be a positive number, not inf"),
        ({"step_hz": 0}, "step_hz must be a positive number, not 0"),
        ({"step_hz": math.nan}, "step_hz must be a positive number, not nan"),
        ({"step_hz": 3e6}, r"step_hz must be from .* to 2e\+06"),
        ({"step_hz": 1e-4}, "step_hz must be from 0.00139"),
        ({"clock_hz": 1000, "step_hz": 150}, "cannot be made .* the nearest is 166.667"),
        ({"holdoff_s": -0.1}, "holdoff_s must be zero or a positive number, not -0.1"),
        ({"holdoff_s": math.nan}, "holdoff_s must be zero or a positive number, not nan"),
        ({"holdoff_s": 1000}, "holdoff_s must be at most 357.9"),
        ({"holdoff_s": 1e-9}, "less than a clock cycle; use 0"),
    ],
)
def test_impossible_parameters_are_refused(parameters, message):
    with pytest.raises(ValueError, match=message):
        Classic(**parameters)
    gc.collect()  # or the warning would come during some later test


def test_the_limits_themselves_are_allowed():
    assert half_period_cycles("step_hz", 2e6, 12e6, fewest=3) == 3
    assert duration_cycles("holdoff_s", 0, 12e6) == 0
    assert duration_cycles("holdoff_s", 1 / 12e6, 12e6) == 1


def test_the_fitted_capacitors_rate_can_be_made():
    assert half_period_cycles("step_hz", 15.3, 12e6, fewest=3) == 392_157
