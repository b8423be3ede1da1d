"""The whole controller, with the bench in the comparator's place."""

import cocotb
from cocotb.triggers import Timer

from ..common.drivers import Dut, settle
from ..common.harness import start
from ..common.monitors import CycleMonitor, antenna_number, read
from .reference import LATENCY_CYCLES, SYNCHRONISER_CYCLES, StabilizerModel, Timing

TIMING = Timing.from_settings()
PERIOD = 2 * TIMING.half
FIRST_STEP = TIMING.full + TIMING.half + LATENCY_CYCLES


def moves(monitor: CycleMonitor) -> list[tuple[int, int]]:
    return [(cycle, antenna_number(ant)) for cycle, ant in monitor.changes("ant")]


def snow_for(steps: int) -> int:
    """Return the fewest cycles of snow that make this many steps."""
    return TIMING.full + 1 + TIMING.half + (steps - 1) * PERIOD


@cocotb.test(stage=-1)
async def powers_up_on_antenna_1(dut: Dut) -> None:
    """Before any clock, reset or input. On Icarus, no output may be X."""
    await Timer(1, "ns")
    model = StabilizerModel(TIMING)
    model.reset()
    assert {name: read(getattr(dut, name)) for name in model.outputs()} == model.outputs()
    assert read(dut.ant) == 0b0001


@cocotb.test()
@cocotb.parametrize((("four", "order"), [(1, [2, 3, 4, 1] * 5), (0, [2, 1] * 3)]))
async def snow_steps_in_order(dut: Dut, four: int, order: list[int]) -> None:
    driver, monitor = await start(dut, StabilizerModel(TIMING), four=four)
    await driver.hold(FIRST_STEP + len(order) * PERIOD, noisy=1)
    assert moves(monitor) == [(FIRST_STEP + i * PERIOD, number) for i, number in enumerate(order)]


@cocotb.test()
@cocotb.parametrize(steps=[1, 2, 3, 4])
async def a_clean_picture_stops_the_clock(dut: Dut, steps: int) -> None:
    """The snow ends one cycle too soon for one more step, with the gate still open."""
    driver, monitor = await start(dut, StabilizerModel(TIMING), four=1)
    await driver.hold(snow_for(steps + 1) - 1, noisy=1)
    await driver.hold(TIMING.full + 3 * PERIOD, noisy=0)
    assert [number for _, number in moves(monitor)] == [2, 3, 4, 1][:steps]
    assert not any(sample["p3"] or sample["p4"] for sample in monitor.samples[-2 * PERIOD :])


@cocotb.test()
async def short_bursts_step_nothing(dut: Dut) -> None:
    driver, monitor = await start(dut, StabilizerModel(TIMING), four=1)
    for _ in range(3):
        await driver.hold(snow_for(1) - 1, noisy=1)
        await driver.hold(TIMING.full + 1, noisy=0)
    assert not moves(monitor)
    await driver.hold(snow_for(1), noisy=1)
    await driver.hold(PERIOD + LATENCY_CYCLES, noisy=0)
    assert len(moves(monitor)) == 1


@cocotb.test(skip=TIMING.release < 2)
async def chatter_does_not_stall_a_change(dut: Dut) -> None:
    driver, monitor = await start(dut, StabilizerModel(TIMING), four=1)
    for _ in range((2 * TIMING.full + 2 * PERIOD) // 4 + LATENCY_CYCLES):
        await driver.hold(3, noisy=1)
        await driver.hold(1, noisy=0)
    assert [number for _, number in moves(monitor)][:2] == [2, 3]


@cocotb.test()
@cocotb.parametrize((("antenna", "after"), [(2, 2), (3, 1), (4, 1)]))
async def lowering_four_moves_to_a_valid_antenna(dut: Dut, antenna: int, after: int) -> None:
    driver, _ = await start(dut, StabilizerModel(TIMING), four=1)
    await driver.hold(snow_for(antenna - 1), noisy=1)
    await driver.hold(TIMING.full + PERIOD + LATENCY_CYCLES, noisy=0)
    await driver.hold(SYNCHRONISER_CYCLES, four=0)
    assert antenna_number(read(dut.ant)) == antenna
    await driver.hold(1)
    assert antenna_number(read(dut.ant)) == after
    await driver.hold(PERIOD, four=1)
    assert antenna_number(read(dut.ant)) == after


@cocotb.test()
async def reset_at_any_moment_starts_afresh(dut: Dut) -> None:
    driver, monitor = await start(dut, StabilizerModel(TIMING), four=1, noisy=1)
    await driver.hold(FIRST_STEP)
    for cycles in [*range(PERIOD), 2 * PERIOD, 3 * PERIOD]:
        await driver.hold(cycles)
        await driver.reset()
        await driver.hold(FIRST_STEP)
        assert {sample["ant"] for sample in monitor.samples[-FIRST_STEP:]} == {0b0001}
        assert read(dut.ant) == 0b0010


@cocotb.test()
async def pulses_between_clock_edges_reach_no_output(dut: Dut) -> None:
    model = StabilizerModel(TIMING)
    driver, _ = await start(dut, model, four=1, noisy=1)
    for _ in range(FIRST_STEP + 4 * PERIOD):
        await settle(dut)
        await settle(dut, noisy=0, four=0)
        glitched = {name: read(getattr(dut, name)) for name in model.outputs()}
        await settle(dut, noisy=1, four=1)
        assert glitched == {name: read(getattr(dut, name)) for name in model.outputs()}
        await driver.hold(1)
