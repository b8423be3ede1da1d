"""The selection policy, on lines of a few cycles with levels in decibels."""

import random
from collections.abc import Sequence

import cocotb

from ...common.drivers import Dut
from ...common.functional import save_counts
from .. import cover_points
from ..lockstep import Lockstep, between, chance
from ..twin.choose import Policy

Levels = Sequence[float]


async def locked_on(dut: Dut, home: int, levels: Levels) -> Lockstep:
    """Lock with a reading of `home`, which sets the alarm's peak."""
    bench = await Lockstep.start(dut, Policy, cover_points.policy)
    await bench.hold(1, allowed=1 << home)
    await bench.pulse("reading", then=3, quality=round(4 * levels[home]))
    await bench.hold(1, allowed=0b1111, locked=1)
    return bench


async def line(bench: Lockstep, levels: Levels, **part: int) -> tuple[int, int]:
    """Return the ports that the line's sync and its picture came through."""
    await bench.pulse("switch_point", **{"guard": 0, "probe": 0, "may_try": 0} | part)
    during_sync = bench.seen["index"]
    await bench.hold(1, return_point=1)
    quality = round(4 * levels[during_sync])
    await bench.pulse("reading", then=6, return_point=0, quality=quality)
    return during_sync, bench.seen["index"]


async def picture(bench: Lockstep, levels: Levels, count: int) -> list[int]:
    return [(await line(bench, levels, may_try=1))[1] for _ in range(count)]


async def probes(bench: Lockstep, levels: Levels) -> list[tuple[int, int]]:
    seen = []
    for port in range(4):
        await line(bench, levels)
        seen.append(await line(bench, levels, probe=1, probe_port=port))
    return seen


@cocotb.test()
@cocotb.parametrize(
    (("home_db", "other_db", "moves"), [(35, 36.5, 0), (35, 36.75, 1), (25, 25, 0), (25, 25.25, 1)])
)
async def a_probe_returns_for_the_picture_and_moves_for_a_clear_gain(
    dut: Dut, home_db: float, other_db: float, moves: int
) -> None:
    levels = [home_db, 20, 20, other_db]
    bench = await locked_on(dut, 0, levels)
    assert await probes(bench, levels) == [(0, 0), (1, 0), (2, 0), (3, 0)]
    assert await picture(bench, levels, 5) == [3 * moves] * 5


@cocotb.test()
@cocotb.parametrize(home=range(4), distance=[1, 2, 3])
async def a_fade_tries_the_others_in_turn_and_stays_on_a_better(
    dut: Dut, home: int, distance: int
) -> None:
    bench = await locked_on(dut, home, [40] * 4)
    levels = [15] * 4
    levels[home], levels[(home + distance) % 4] = 25, 35
    ports = await picture(bench, levels, 2 * distance + 3)
    trials = [port for step in range(1, distance + 1) for port in (home, (home + step) % 4)]
    assert ports == trials + trials[-1:] * 3


@cocotb.test()
@cocotb.parametrize(home=range(4))
async def backs_off_when_all_are_worse(dut: Dut, home: int) -> None:
    bench = await locked_on(dut, home, [40] * 4)
    ports = await picture(bench, [25 if port == home else 20 for port in range(4)], 30)
    trials = [number for number, port in enumerate(ports) if port != home]
    rounds = trials[::3]
    assert [rounds[n + 1] - rounds[n] for n in range(3)] == [7, 9, 11]


@cocotb.test()
@cocotb.parametrize(home=range(4))
async def passes_over_masked_and_dead_ports(dut: Dut, home: int) -> None:
    def from_home(*levels: float) -> Levels:
        return [levels[(port - home) % 4] for port in range(4)]

    masked, alive = (home + 2) % 4, (home + 3) % 4
    bench = await locked_on(dut, home, [40] * 4)
    await bench.hold(1, allowed=0b1111 ^ 1 << masked)
    for _ in range(4):
        probed = [port for port, _ in await probes(bench, from_home(40, 21, 38, 38))]
        assert probed == [home if port == masked else port for port in range(4)]
    assert set(await picture(bench, from_home(25, 6, 40, 20), 12)) == {home, alive}


@cocotb.test()
async def nothing_moves_under_guard(dut: Dut) -> None:
    bench = await locked_on(dut, 0, [40] * 4)
    await bench.hold(1, allowed=0b0100)
    assert await line(bench, [20, 40, 40, 40], guard=1, probe=1, probe_port=2) == (0, 0)
    assert await line(bench, [20, 40, 40, 40]) == (2, 2)


@cocotb.test()
async def scans_the_allowed_ports_in_turn(dut: Dut) -> None:
    bench = await Lockstep.start(dut, Policy)
    for allowed in range(1, 16):
        ports = [port for port in range(4) if allowed >> port & 1]
        await bench.hold(1, allowed=allowed)
        first = ports.index(bench.seen["index"])
        for step in range(1, 5):
            await bench.pulse("scan_step")
            assert bench.seen["index"] == ports[(first + step) % len(ports)]


@cocotb.test()
async def random_fading(dut: Dut) -> None:
    bench = await locked_on(dut, 0, [40] * 4)
    for _ in range(20):
        levels = [random.uniform(8, 63) if random.random() < 0.3 else 31 for _ in range(4)]
        for _ in range(random.choice([1, 1, 4])):
            await probes(bench, levels)
        for _ in range(3):
            levels = [min(max(random.gauss(level - 2, 4), 0), 63) for level in levels]
            await picture(bench, levels, 4)


@cocotb.test()
async def random_pins_and_resets(dut: Dut) -> None:
    bench = await Lockstep.start(dut, Policy, cover_points.policy)
    for _ in range(50):
        await bench.shake(
            100,
            allowed=random.choice([lambda: 15, lambda: 15, between(1, 15)]),
            locked=chance(0.98),
            scan_step=chance(0.3),
            switch_point=chance(0.3),
            return_point=chance(0.3),
            guard=chance(0.1),
            probe=chance(random.choice([0.1, 0.8])),
            probe_port=between(0, 3),
            may_try=chance(0.8),
            reading=chance(0.4),
            quality=random.choice([between(0, 255), between(95, 145)]),
        )
    save_counts("tracker")
