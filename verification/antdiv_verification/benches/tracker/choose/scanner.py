"""The scanner's pace. The setting `glance_bits` is needed."""

from functools import partial

import cocotb

from ... import settings
from ...common.drivers import Dut, PinDriver
from ...common.monitors import ChangeMonitor, read
from ..lockstep import Lockstep, chance
from ..twin.choose import Scanner

TWIN = partial(Scanner, settings()["glance_bits"])
GLANCE = 2 ** settings()["glance_bits"]


@cocotb.test(stage=-1)
async def counts_from_power_up(dut: Dut) -> None:
    driver = PinDriver(dut, 12e6)
    await driver.start(rst=0, searching=1, promising=1)
    await driver.hold(8 * GLANCE - 1)
    assert read(dut.step)


@cocotb.test()
async def steps_after_one_glance_or_eight(dut: Dut) -> None:
    bench = await Lockstep.start(dut, TWIN)
    step = ChangeMonitor(dut.step)
    for promising, glances in (0, 1), (1, 8):
        await bench.hold(glances * GLANCE, searching=1, promising=promising)
        assert bench.seen["step"]
    await bench.hold(1, searching=0)
    assert step.values == [1, 0, 1, 0]


@cocotb.test()
async def a_promise_that_fails_ends_the_stay_and_a_lock_restarts_it(dut: Dut) -> None:
    bench = await Lockstep.start(dut, TWIN)
    await bench.hold(GLANCE - 1, searching=1, promising=1)
    await bench.hold(2 * GLANCE, searching=0, promising=0)
    await bench.hold(2 * GLANCE + 1, searching=1, promising=1)
    await bench.hold(GLANCE - 1, promising=0)
    assert bench.seen["step"]


@cocotb.test()
async def random_pins_and_resets(dut: Dut) -> None:
    bench = await Lockstep.start(dut, TWIN)
    for promising in 0.5, 0.9, 0.97:
        await bench.shake(800, searching=chance(0.98), promising=chance(promising))
