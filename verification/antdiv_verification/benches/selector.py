"""The output stage: decoder, inverters and register."""

from itertools import product

import cocotb

from .common.drivers import Dut, PinDriver, settle
from .common.monitors import read

ANT = (0b0001, 0b0010, 0b0100, 0b1000)
Y_N = (0b1110, 0b1101, 0b1011, 0b0111)


@cocotb.test()
async def every_move_waits_for_the_clock(dut: Dut) -> None:
    driver = PinDriver(dut, 1e6)
    await driver.start(rst=0, index=0)
    for old, new in product(range(4), repeat=2):
        await driver.hold(1, index=old)
        await settle(dut, index=new)
        assert (read(dut.y_n), read(dut.ant)) == (Y_N[new], ANT[old])
        await driver.hold(1)
        assert read(dut.ant) == ANT[new]


@cocotb.test()
async def reset_selects_antenna_1(dut: Dut) -> None:
    driver = PinDriver(dut, 1e6)
    await driver.start(rst=0, index=0)
    for index in range(4):
        await driver.hold(1, index=index)
        await driver.reset()
        assert read(dut.ant) == ANT[0]
