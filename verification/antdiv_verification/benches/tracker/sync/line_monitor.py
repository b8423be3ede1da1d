"""The line monitor, with the bench as slicer and meter."""

import random

import cocotb

from ...common.drivers import Dut
from ...common.functional import save_counts
from ...common.monitors import Sample
from .. import cover_points
from ..lockstep import Lockstep, chance
from ..twin.sync import LineMonitor

# `sync` at positions 32, 88 and 272
LINE_SYNC, BROAD, NOTHING, STUCK_LOW = (0, 1, 0), (0, 1, 1), (0, 0, 0), (1, 1, 1)


async def judge(
    bench: Lockstep, shape: tuple[int, ...], amplitude: int = 832, snr: int = 120
) -> Sample:
    for position, sync in zip((32, 88, 272), shape, strict=True):
        await bench.hold(1, position=position, sync=sync)
    await bench.pulse("judge", position=403, amplitude=amplitude, snr=snr)
    return bench.seen


@cocotb.test()
async def a_usable_line_has_10_db_and_4_codes_of_sync(dut: Dut) -> None:
    bench = await Lockstep.start(dut, LineMonitor)
    for amplitude, snr, usable in [(128, 40, 1), (127, 255, 0), (8191, 39, 0), (8191, 255, 1)]:
        assert (await judge(bench, LINE_SYNC, amplitude, snr))["usable"] == usable


@cocotb.test()
async def only_a_long_pulse_with_no_porch_is_broad(dut: Dut) -> None:
    bench = await Lockstep.start(dut, LineMonitor)
    for shape in LINE_SYNC, BROAD, NOTHING, STUCK_LOW:
        for amplitude in 0, 832:
            seen = await judge(bench, shape, amplitude)
            assert seen["broad"] == (shape == BROAD and not amplitude)


@cocotb.test()
async def tracking_ends_after_127_bad_lines_in_a_row(dut: Dut) -> None:
    bench = await Lockstep.start(dut, LineMonitor, cover_points.line_monitor)
    assert not bench.seen["tracking"]
    await bench.pulse("jump")
    for bad_lines, tracking, margin in [(126, 1, 13), (127, 0, 8)]:
        await judge(bench, LINE_SYNC, amplitude=32 * 26)
        for _ in range(bad_lines):
            await judge(bench, *random.choice([(NOTHING, 832), (STUCK_LOW, 832), (BROAD, 0)]))
        assert (bench.seen["tracking"], bench.seen["margin"]) == (tracking, margin)


@cocotb.test()
async def random_pins_and_resets(dut: Dut) -> None:
    bench = await Lockstep.start(dut, LineMonitor, cover_points.line_monitor)
    for _ in range(30):
        await bench.shake(
            80,
            position=lambda: random.choice([32, 88, 272]) ^ 1 << random.randrange(20) & 1023,
            sync=chance(0.6),
            amplitude=lambda: int(2 ** random.uniform(5, 13)),
            snr=lambda: int(2 ** random.uniform(4, 8)),
            judge=chance(0.4),
            jump=chance(0.03),
        )
        await bench.hold(random.randint(115, 130), judge=1, jump=0, snr=0)
    save_counts("tracker")
