"""The fade alarm, on levels in decibels."""

import random

import cocotb

from ...common.drivers import Dut
from ...common.functional import save_counts
from .. import cover_points
from ..lockstep import Lockstep, between, chance
from ..twin.choose import FadeAlarm


async def settled_at(dut: Dut, level_db: float) -> Lockstep:
    bench = await Lockstep.start(dut, FadeAlarm, cover_points.fade_alarm)
    await bench.hold(256, fresh=1, level=round(4 * level_db))
    assert not bench.seen["hunt"], "a steady level is no fall, however low"
    return bench


async def hunts_at(bench: Lockstep, level_db: float) -> int:
    await bench.pulse("fresh", level=round(4 * level_db))
    return bench.seen["hunt"]


@cocotb.test()
@cocotb.parametrize(
    (
        ("before_db", "after_db", "hunts"),
        [(45, 31.5, 0), (45, 31.25, 1), (34, 30, 0), (34, 29.75, 1), (30, 15, 0), (30.25, 15, 1)],
    )
)
async def needs_a_fall_of_over_4_db_from_clean_to_near_snow(
    dut: Dut, before_db: float, after_db: float, hunts: int
) -> None:
    assert await hunts_at(await settled_at(dut, before_db), after_db) == hunts


@cocotb.test()
async def an_old_peak_is_forgotten(dut: Dut) -> None:
    bench = await settled_at(dut, 40)
    await bench.hold(24, fresh=0, forget=1)
    await bench.hold(1, forget=0)
    assert not await hunts_at(bench, 30)
    assert await hunts_at(bench, 29.75)


@cocotb.test()
async def waits_longer_after_each_round_and_stops_after_31(dut: Dut) -> None:
    bench = await settled_at(dut, 40)
    assert await hunts_at(bench, 25)
    waits = []
    for _ in range(31):
        await bench.pulse("round_done")
        readings = 1  # the one that comes with `round_done` in the policy
        while not bench.seen["hunt"] and readings < 99:
            readings += 1
            await hunts_at(bench, 25)
        waits.append(readings)
    assert waits == [*range(2, 62, 2), 99]


@cocotb.test()
async def random_pins_and_resets(dut: Dut) -> None:
    bench = await Lockstep.start(dut, FadeAlarm, cover_points.fade_alarm)
    for _ in range(60):
        lowest = random.choice([0, 90, 105, 115, 120, 135, 225])
        await bench.hold(1, moved=1, level=random.choice([random.randrange(256), lowest + 20]))
        await bench.shake(
            random.choice([10, 100]),
            level=between(lowest, lowest + random.choice([8, 30])),
            fresh=chance(0.7),
            moved=chance(0.02),
            round_done=chance(0.05),
            forget=chance(0.3),
            rest=chance(0.01),
        )
    save_counts("tracker")
