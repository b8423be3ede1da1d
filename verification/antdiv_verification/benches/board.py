"""A decompiled bitstream from power-up, at its pins. Run one test to a launch.

The setting `led_mask` has a bit for each LED that the netlist shows.
"""

import cocotb
from cocotb.triggers import FallingEdge, ReadOnly, RisingEdge, Timer

from . import settings
from .common.drivers import Dut, PinDriver
from .common.monitors import ChangeMonitor, antenna_number, read

STATUS = 0b10000


def assert_leds(dut: Dut, *, status: bool) -> None:
    assert read(dut.leds) == (read(dut.ant) | STATUS * status) & settings()["led_mask"]


@cocotb.test()
async def classic_walks_the_drivers_and_leds(dut: Dut) -> None:
    """For a build with a 10 kHz step and no hold-off."""
    driver = PinDriver(dut, 12e6)
    driver.set(clk=0, noisy=0, four=1)
    await Timer(1, "ns")
    antenna = ChangeMonitor(dut.ant, antenna_number)
    assert antenna.value == 1, "antenna 1 is not selected before the first clock"
    await driver.start()
    await driver.hold(1200)
    assert_leds(dut, status=True)
    for four in 1, 1, 1, 1, 0, 0:
        await driver.hold(1200, noisy=1, four=four)
        assert_leds(dut, status=False)
    await driver.hold(2400, noisy=0)
    assert_leds(dut, status=True)
    assert antenna.values == [2, 3, 4, 1, 2, 1]


@cocotb.test()
async def tracker_locks_and_obeys_enable(dut: Dut) -> None:
    driver = PinDriver(dut, 12e6)
    await driver.start(enable=0b1111)
    antenna = ChangeMonitor(dut.ant, antenna_number)
    for edge, level in [(RisingEdge, 1), (FallingEdge, 0)] * 4:
        await edge(dut.clk)
        await ReadOnly()
        assert read(dut.adc_clk) == level, "the ADC's clock is not in phase with the board's"
    await FallingEdge(dut.clk)
    assert_leds(dut, status=False)

    for _ in range(80):
        await Timer(1, "ms")
        if read(dut.leds) & STATUS:
            break
    assert_leds(dut, status=True)
    for number in 3, 1, 4, 2:
        driver.set(enable=1 << (number - 1))
        await Timer(2, "ms")
        assert antenna.value == number
        assert_leds(dut, status=True)
