"""The FM policy, a line at a time."""

from itertools import permutations

import cocotb

from ...common.drivers import Dut
from ...common.functional import save_counts
from ...common.monitors import CycleMonitor
from .. import cover_points
from ..choose.search import check_mask, check_scan, go_to
from ..pins import Pins

INPUTS = "allowed locked scan_step leave_point return_point decided guard wanted candidate quieter"


async def line(pins: Pins, **levels: int) -> tuple[int, int]:
    """Return the ports of the sync tip and of the picture."""
    before = pins.of("port steady")
    await pins.pulse("leave_point", then=2, **levels)
    tip, home = pins.of("index home")
    assert pins.of("port steady") == before
    await pins.pulse("return_point", then=2)
    assert pins.of("port steady home index") == (tip, tip == home, home, home)
    await pins.pulse("decided", then=2)
    assert pins["home"] == pins["index"]
    return tip, pins["index"]


@cocotb.test()
async def scans_the_allowed_ports_in_turn(dut: Dut) -> None:
    pins = await Pins.start(dut, INPUTS)
    assert pins.of("home port steady judged") == (0, 0, 0, 0)
    await check_scan(pins)


@cocotb.test()
async def leaves_a_masked_home_at_the_first_free_leave_point(dut: Dut) -> None:
    await check_mask(await Pins.start(dut, INPUTS), "leave_point")


@cocotb.test()
async def a_quieter_tip_gets_this_very_line(dut: Dut) -> None:
    pins = await Pins.start(dut, INPUTS)
    monitor = CycleMonitor(dut, ["judged"])
    for home, other in permutations(range(4), 2):
        await go_to(pins, home)
        assert await line(pins, wanted=0, candidate=other, quieter=1) == (home, home)
        assert await line(pins, wanted=1, guard=1) == (home, home)
        assert await line(pins, guard=0, quieter=0) == (other, home)
        cover_points.trial("returns", (home, other))
        assert await line(pins, quieter=1) == (other, other)
        cover_points.trial("moves", (home, other))
    assert sum(sample["judged"] for sample in monitor.samples) == 24
    save_counts()


@cocotb.test()
async def a_masked_port_gets_no_trial_and_does_not_win_one(dut: Dut) -> None:
    pins = await Pins.start(dut, INPUTS)
    for home, other in permutations(range(4), 2):
        await go_to(pins, home)
        await pins.pulse("leave_point", wanted=1, candidate=other, quieter=1)
        await pins.pulse("return_point")
        await pins.pulse("decided", allowed=15 - (1 << other))
        assert pins.of("index home") == (home, home)
        assert await line(pins) == (home, home)


@cocotb.test()
async def a_visit_that_guard_or_a_lost_lock_cuts_short_ends_at_home(dut: Dut) -> None:
    pins = await Pins.start(dut, INPUTS)
    for home, other in permutations(range(4), 2):
        for locked in 0, 1:
            await go_to(pins, home)
            await pins.pulse("leave_point", wanted=1, candidate=other, quieter=1, guard=0)
            await pins.pulse("return_point", guard=1, wanted=0)
            assert pins.of("index home") == (other, home)
            await pins.pulse("leave_point", guard=0, locked=locked)
            assert pins["index"] == home
