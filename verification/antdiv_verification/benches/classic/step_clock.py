"""The gated astable."""

import random

import cocotb

from ..common.drivers import Dut
from ..common.harness import start
from .reference import StepClockModel, Timing

TIMING = Timing.from_settings()
HALF = TIMING.half


@cocotb.test()
async def rises_half_a_period_after_the_gate_opens(dut: Dut) -> None:
    driver, monitor = await start(dut, StepClockModel(TIMING))
    await driver.hold(3 * HALF)
    await driver.hold(6 * HALF + 1, gate=1)
    assert monitor.changes("clock") == [((3 + edge) * HALF, edge % 2) for edge in range(1, 7)]


@cocotb.test()
async def stops_low_and_starts_afresh_from_any_phase(dut: Dut) -> None:
    driver, monitor = await start(dut, StepClockModel(TIMING))
    for phase in range(1, 2 * HALF + 1):
        await driver.hold(phase, gate=1)
        await driver.hold(1, gate=0)
        await driver.hold(HALF + 1, gate=1)
        assert [sample["clock"] for sample in monitor.samples[-HALF - 1 :]] == [0] * HALF + [1]
        await driver.hold(1, gate=0)


@cocotb.test()
async def pause_delays_a_rise_but_not_a_fall(dut: Dut) -> None:
    driver, monitor = await start(dut, StepClockModel(TIMING))
    await driver.hold(3 * HALF, gate=1, pause=1)
    await driver.hold(1, pause=0)
    await driver.hold(4 * HALF, pause=1)
    assert monitor.changes("clock") == [(3 * HALF + 1, 1), (4 * HALF + 1, 0)]


@cocotb.test()
async def random_pins_and_resets(dut: Dut) -> None:
    driver, monitor = await start(dut, StepClockModel(TIMING))
    for _ in range(200):
        gate, pause = int(random.random() < 0.8), int(random.random() < 0.3)
        await driver.hold(random.randint(1, HALF), gate=gate, pause=pause)
        if random.random() < 0.05:
            await driver.reset()
    assert len(monitor.changes("clock")) > 10
