"""The hold-off that stands for the RC. The first four tests need a hold-off above zero."""

import random

import cocotb

from ..common.drivers import Dut
from ..common.harness import start
from .reference import HoldOffModel, Timing

TIMING = Timing.from_settings()
FULL, RELEASE = TIMING.full, TIMING.release


@cocotb.test(skip=not FULL)
async def opens_when_full_and_shuts_after_the_release(dut: Dut) -> None:
    driver, monitor = await start(dut, HoldOffModel(TIMING))
    await driver.hold(3 * FULL, noisy=1)
    await driver.hold(3 * FULL, noisy=0)
    assert monitor.changes("gate") == [(FULL + 1, 1), (3 * FULL + RELEASE + 1, 0)]


@cocotb.test(skip=not FULL)
async def short_bursts_open_nothing(dut: Dut) -> None:
    driver, monitor = await start(dut, HoldOffModel(TIMING))
    for _ in range(3):
        await driver.hold(FULL - 1, noisy=1)
        await driver.hold(FULL - 1, noisy=0)
    assert not monitor.changes("gate")


@cocotb.test(skip=not FULL)
async def chatter_delays_but_does_not_stall(dut: Dut) -> None:
    driver, monitor = await start(dut, HoldOffModel(TIMING))
    for _ in range(FULL):
        await driver.hold(3, noisy=1)
        await driver.hold(1, noisy=0)
    # Three up and one down charge it at half the rate. A timer that restarted would never fill.
    [(opened, _)] = monitor.changes("gate")
    assert abs(opened - 2 * FULL) <= 4


@cocotb.test(skip=not FULL)
async def a_gap_shorter_than_the_release_leaves_it_open(dut: Dut) -> None:
    driver, monitor = await start(dut, HoldOffModel(TIMING))
    await driver.hold(FULL, noisy=1)
    await driver.hold(RELEASE - 1, noisy=0)
    await driver.hold(FULL, noisy=1)
    assert monitor.changes("gate") == [(FULL + 1, 1)]


@cocotb.test()
async def random_bursts_and_resets(dut: Dut) -> None:
    driver, monitor = await start(dut, HoldOffModel(TIMING))
    for burst in range(200):
        await driver.hold(random.randint(1, FULL + 2), noisy=burst % 2)
        if random.random() < 0.05:
            await driver.reset()
    assert len(monitor.changes("gate")) > 10
