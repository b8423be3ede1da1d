"""The 4520 against its table."""

import random
from itertools import product

import cocotb

from ..common.drivers import Dut, PinDriver
from ..common.harness import start
from ..common.monitors import read
from .reference import COUNTER_TABLE, CounterModel


async def count_to(driver: PinDriver, dut: Dut, count: int, clock: int, enable: int) -> None:
    """Leave the counter at `count` with its pins at the given levels."""
    await driver.hold(1, clock=0, reset=1)
    await driver.hold(1, enable=1)
    for _ in range(count):
        await driver.hold(1, clock=0, reset=0)
        await driver.hold(1, clock=1)
    await driver.hold(1, enable=enable if count else 1, reset=int(not count))
    await driver.hold(1, clock=clock)
    await driver.hold(1, enable=enable)
    await driver.hold(1, reset=0)
    assert read(dut.q) == count


@cocotb.test()
async def every_row_from_every_count(dut: Dut) -> None:
    driver, _ = await start(dut, CounterModel())
    for ((clock, enable), counts), count in product(COUNTER_TABLE.items(), range(16)):
        await count_to(driver, dut, count, clock[0], enable[0])
        await driver.hold(3, clock=clock[1], enable=enable[1])
        assert read(dut.q) == (count + counts) % 16, f"clock {clock}, enable {enable}"


@cocotb.test()
async def reset_overrides_every_row(dut: Dut) -> None:
    driver, _ = await start(dut, CounterModel())
    for clock, enable in COUNTER_TABLE:
        await count_to(driver, dut, 14, clock[0], enable[0])
        await driver.hold(1, clock=clock[1], enable=enable[1], reset=1)
        assert read(dut.q) == 0
        await driver.hold(2, reset=0)
        assert read(dut.q) == 0, "an edge during reset was counted afterwards"


@cocotb.test()
async def levels_at_start_up_are_not_edges(dut: Dut) -> None:
    driver, _ = await start(dut, CounterModel())
    for clock, enable in product((0, 1), repeat=2):
        driver.set(clock=clock, enable=enable)
        await driver.reset()
        await driver.hold(3)
        assert read(dut.q) == 0


@cocotb.test()
async def random_pins(dut: Dut) -> None:
    driver, monitor = await start(dut, CounterModel())
    for _ in range(1000):
        pin = {random.choice(["clock", "enable"]): random.randrange(2)}
        await driver.hold(1, **pin, reset=int(random.random() < 0.005))
    assert {sample["q"] for sample in monitor.samples} == set(range(16))
