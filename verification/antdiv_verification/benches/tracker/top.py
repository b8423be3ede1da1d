"""The whole tracker without real video: power-up, the scan, lost lines and wild input."""

from itertools import cycle

import cocotb
from cocotb.triggers import Timer

from ..common.drivers import Dut
from ..common.functional import save_counts
from ..common.monitors import ChangeMonitor, antenna_number, read
from . import cover_points
from .lockstep import Lockstep, between
from .twin.top import Tracker

GLANCE = 2**17


async def start(dut: Dut) -> Lockstep:
    bench = await Lockstep.start(dut, Tracker, cover_points.top)
    await bench.hold(1, enable=0b1111)
    return bench


async def square_lines(
    bench: Lockstep,
    count: int,
    *,
    period: int = 768,
    width: int = 56,
    tip: int = 100,
    top: int = 130,
) -> None:
    """Play noiseless lines, comparing with the twin at each edge and after each reading."""
    for _ in range(count):
        await bench.hold(width, adc=tip)
        await bench.hold(400 - width, adc=top)
        await bench.hold(period - 400)


async def lock(bench: Lockstep, **shape: int) -> None:
    await square_lines(bench, 11, **shape)
    await square_lines(bench, 2, width=328, **shape)
    assert bench.seen["locked"]


@cocotb.test(stage=-1)
async def powers_up_on_antenna_1(dut: Dut) -> None:
    """Before any clock, reset or input. On Icarus, no output may be X."""
    await Timer(1, "ns")
    outputs = {name: read(getattr(dut, name)) for name in Tracker.OUTPUTS}
    assert outputs == dict.fromkeys(Tracker.OUTPUTS, 0) | {"ant": 0b0001}


@cocotb.test()
async def a_mask_acts_at_once_while_searching(dut: Dut) -> None:
    bench = await start(dut)
    for enable, ant in [(0b0010, 2), (0b1100, 4), (0b1000, 8), (0b0000, 1), (0b1111, 1)] * 2:
        before = bench.seen["ant"]
        await bench.hold(3, enable=enable)
        assert bench.seen["ant"] == before, "two registers should synchronise `enable`"
        await bench.hold(1)
        assert bench.seen["ant"] == ant
    save_counts("tracker")


@cocotb.test()
async def full_scale_lines_and_wild_codes_between_resets(dut: Dut) -> None:
    bench = await start(dut)
    for period, tip, top in (768, 1, 255), (763, 120, 135):
        await lock(bench, period=period, tip=tip, top=top)
        await square_lines(bench, 8, period=period + 1, tip=0, top=top)
        assert bench.seen["overload"]
        loudest = cycle([1, 1, 255, 255]).__next__
        for adc in between(0, 255), loudest, between(100, 140):
            await bench.shake(768, adc=adc, enable=between(0, 15), resets=0)
        await bench.reset()
        await bench.shake(500, adc=between(0, 255), enable=between(0, 15))
        await bench.reset()
    save_counts("tracker")


@cocotb.test()
async def lines_at_a_new_phase_end_the_lock_and_start_another(dut: Dut) -> None:
    bench = await start(dut)
    await lock(bench)
    locked = ChangeMonitor(dut.locked)
    await bench.hold(300)
    await square_lines(bench, 125)
    assert bench.seen["locked"]
    await lock(bench)
    assert locked.values == [0, 1]


@cocotb.test()
@cocotb.parametrize((("adc", "antenna"), [(128, 2), (0, 1)]))
async def the_scan_leaves_silence_but_waits_on_an_overload(
    dut: Dut, adc: int, antenna: int
) -> None:
    bench = await start(dut)
    await bench.hold(GLANCE, adc=adc)
    assert antenna_number(bench.seen["ant"]) == 1
    await bench.hold(1)
    assert antenna_number(bench.seen["ant"]) == antenna
