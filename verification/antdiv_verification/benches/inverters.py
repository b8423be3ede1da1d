"""The 4049's gates, for every input."""

import cocotb

from .common.drivers import Dut, settle
from .common.monitors import read


@cocotb.test()
async def every_row_of_the_table(dut: Dut) -> None:
    for a in range(16):
        await settle(dut, a=a)
        assert read(dut.y) == 15 - a
