"""The logarithm against numpy's. The setting `offset_db` is needed."""

import cocotb
import numpy as np

from ... import settings
from ...common.drivers import Dut
from ..pins import Pins


@cocotb.test()
async def is_within_an_eighth_of_a_decibel_and_holds(dut: Dut) -> None:
    pins = await Pins.start(dut, "start value")
    for value in [*range(2048), 0]:
        await pins.hold(1, start=1, value=value)
        await pins.hold(1, start=0, value=2047 - value)
        expected_db = 20 * np.log10(max(value, 4) / 4) + settings()["offset_db"]
        assert abs(pins["level"] / 4 - expected_db) <= 0.125
