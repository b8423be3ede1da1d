"""The policy, a line at a time. Levels are quarter decibels: 126 is near snow."""

import random
from itertools import permutations

import cocotb

from ...common.drivers import Dut
from ...common.functional import save_counts
from .. import cover_points
from ..pins import Pins
from .search import check_mask, check_scan, go_to

INPUTS = (
    "allowed locked scan_step switch_point guard may_try wanted candidate reading quality turning"
)


async def line(pins: Pins, quality: int, want: int | None = None, **levels: int) -> tuple[int, str]:
    """Return the port that the line came through, and what was made of its reading."""
    levels = {"may_try": 1, "turning": 0, "guard": 0} | levels
    candidate = random.randrange(4) if want is None else want
    await pins.pulse("switch_point", wanted=want is not None, candidate=candidate, **levels)
    port, steady = pins.of("index steady")
    await pins.pulse("reading", quality=quality)
    judged, won, lost = pins.of("judged won lost")
    await pins.hold(1, quality=random.randrange(256))
    assert pins.of("judged index") == (0, port)
    assert won + lost + steady == judged
    kept = pins["home"] == port
    verdict = "steady" if steady else "wins" if won else "edges ahead" if kept else "loses"
    return port, verdict if judged else "ignored"


async def settle(pins: Pins, home: int, level: int) -> None:
    await go_to(pins, home)
    await line(pins, level)
    assert await line(pins, level) == (home, "steady")
    assert pins["level"] == level


@cocotb.test()
async def scans_the_allowed_ports_in_turn(dut: Dut) -> None:
    pins = await Pins.start(dut, INPUTS)
    assert pins.of("level judged won lost") == (0, 0, 0, 0)
    await check_scan(pins)
    assert pins["steady"]


@cocotb.test()
async def leaves_a_masked_home_at_the_first_free_switch_point(dut: Dut) -> None:
    pins = await Pins.start(dut, INPUTS)
    await check_mask(pins, "switch_point")
    await settle(pins, 0, 100)
    assert await line(pins, 90, allowed=0b0110) == (1, "ignored")
    assert await line(pins, 90, want=2) == (1, "steady"), "a new home needs a reading first"


@cocotb.test()
async def stays_on_any_gain_near_snow_and_on_a_clear_one_otherwise(dut: Dut) -> None:
    pins = await Pins.start(dut, INPUTS)
    for home, other in permutations(range(4), 2):
        for level in 125, 126, random.randint(20, 124), random.randint(127, 240):
            for gain in -level, -1, 0, 5, 6, 255 - level:
                await settle(pins, home, level)
                stays = gain >= (0 if level < 126 else 6)
                verdict = "wins" if gain >= 6 else "edges ahead" if stays else "loses"
                assert await line(pins, level + gain, want=other) == (other, verdict)
                assert pins["level"] == level
                after = await line(pins, 77, want=home if stays else None)
                assert after == ((other, "steady") if stays else (home, "ignored"))
                assert pins["level"] == (77 if stays else level)
                cover_points.visit(verdict, (home, other))
    save_counts()


@cocotb.test()
async def a_loop_that_is_still_turning_gets_one_more_line(dut: Dut) -> None:
    pins = await Pins.start(dut, INPUTS)
    for home, other in permutations(range(4), 2):
        await settle(pins, home, 110)
        assert await line(pins, 130, want=other, turning=1) == (other, "wins")
        for quality, verdict in (130, "wins"), (90, "loses"):
            await settle(pins, home, 110)
            assert await line(pins, 50, want=other, turning=1) == (other, "ignored")
            assert await line(pins, quality, want=other, turning=1) == (other, verdict)
        cover_points.visit("second line", (home, other))
    save_counts()


@cocotb.test()
async def goes_from_one_trial_to_the_next_without_coming_home(dut: Dut) -> None:
    pins = await Pins.start(dut, INPUTS)
    await settle(pins, 2, 110)
    seen = [await line(pins, *visit) for visit in [(90, 3), (100, 1), (120, 0), (120, None)]]
    assert seen == [(3, "loses"), (1, "loses"), (0, "wins"), (0, "steady")]


@cocotb.test()
async def a_reading_that_meets_the_switch_point_is_dropped(dut: Dut) -> None:
    pins = await Pins.start(dut, INPUTS)
    await settle(pins, 2, 110)
    await pins.pulse("switch_point", wanted=1, candidate=0)
    await pins.pulse("reading", then=0, quality=200, wanted=0)
    await pins.pulse("switch_point", then=0)
    assert pins.of("judged home index") == (0, 2, 2)


@cocotb.test()
async def tries_nothing_under_guard_or_on_a_masked_port(dut: Dut) -> None:
    pins = await Pins.start(dut, INPUTS, allowed=0b1111, locked=1)
    assert await line(pins, 0, want=3) == (3, "edges ahead"), "reset leaves it free to try"
    for other in 0, 2, 3:
        await settle(pins, 1, 110)
        for obstacle in {"guard": 1}, {"may_try": 0}, {"allowed": 15 - (1 << other)}:
            assert await line(pins, 110, want=other, **obstacle) == (1, "steady")
        await line(pins, 90, want=other, allowed=0b1111)
        assert (await line(pins, 90, guard=1))[0] == other
        await pins.hold(1, locked=0)
        assert pins["index"] == 1
