"""The field oscillator, with one cycle standing for each line between field syncs."""

import random

import cocotb

from ...common.drivers import Dut
from ...common.functional import save_counts
from .. import cover_points
from ..lockstep import Lockstep, chance
from ..twin.sync import FieldCounter

FRAME_LINES = (625, 525)


async def lines(bench: Lockstep, count: int) -> None:
    await bench.hold(count, next_line=1, judge=1, broad=0)


async def broad_lines(bench: Lockstep, count: int = 2) -> None:
    for _ in range(count):
        await bench.hold(1, next_line=1, judge=0)
        await bench.hold(1, next_line=0, judge=1, broad=1)


async def locked_bench(dut: Dut, is_525: int) -> Lockstep:
    bench = await Lockstep.start(dut, FieldCounter, cover_points.field_counter)
    await bench.hold(1, is_525=is_525)
    await broad_lines(bench, 1)
    await lines(bench, 3)
    assert not any(bench.seen.values()), "one broad line is not field sync"
    await broad_lines(bench)
    assert bench.seen["locked"]
    return bench


@cocotb.test()
@cocotb.parametrize(is_525=[0, 1])
async def gives_each_line_of_a_frame_its_part(dut: Dut, is_525: int) -> None:
    bench = await locked_bench(dut, is_525)
    parts, probed = "", []
    for _ in range(FRAME_LINES[is_525]):
        seen = bench.seen
        parts += "g" * seen["guard"] + "p" * seen["probe"] + "t" * seen["may_try"] or "-"
        probed += [seen["probe_port"]] * seen["probe"]
        await lines(bench, 1)
    trials = FRAME_LINES[is_525] // 2 - 21
    fields = ["g" * 6 + "-p" * 4 + "-" + "t" * n + "-" + "g" * 5 for n in (trials, trials + 1)]
    assert parts == "".join(fields)
    assert sorted(probed) == [0, 0, 1, 1, 2, 2, 3, 3]


@cocotb.test()
@cocotb.parametrize(is_525=[0, 1])
async def coasts_for_eight_fields(dut: Dut, is_525: int) -> None:
    bench = await locked_bench(dut, is_525)
    await lines(bench, 3 * FRAME_LINES[is_525] - 6)
    await lines(bench, 1)
    await lines(bench, FRAME_LINES[is_525] - 1)
    assert bench.seen["locked"]
    await lines(bench, 1)
    assert not bench.seen["locked"]


@cocotb.test()
@cocotb.parametrize(is_525=[0, 1])
async def believes_a_stray_sync_only_after_a_missed_one(dut: Dut, is_525: int) -> None:
    bench = await locked_bench(dut, is_525)
    field = FRAME_LINES[is_525] // 2
    await lines(bench, field - 2)
    await broad_lines(bench)
    for gap, believed in [(100, 0), (field, 0), (field, 1)]:
        await lines(bench, gap)
        await broad_lines(bench)
        assert bench.seen["guard"] == believed
    await bench.pulse("unlock", judge=0)
    assert not bench.seen["locked"]


@cocotb.test()
async def random_pins_and_resets(dut: Dut) -> None:
    bench = await Lockstep.start(dut, FieldCounter, cover_points.field_counter)
    half = chance(0.5)
    for _ in range(100):
        await bench.shake(20, next_line=half, judge=half, broad=half, unlock=chance(0.02))
        await bench.hold(1, is_525=half(), unlock=0)
        await lines(bench, random.choice([250, 300, 300, 600, 1900]) + random.randrange(20))
    save_counts("tracker")
