"""The line finder, on trains of pulses."""

import random
from collections.abc import Iterable

import cocotb

from ...common.drivers import Dut
from ..lockstep import Lockstep, chance
from ..twin.sync import LineFinder


async def play(bench: Lockstep, periods: Iterable[int]) -> dict[int, int]:
    """Send a pulse at the end of each period. Return `is_525` by the number of each one found."""
    found = {}
    for number, period in enumerate(periods):
        await bench.hold(period - 56, sync=0)
        await bench.hold(1, sync=1)
        if bench.seen["found"]:
            found[number] = bench.seen["is_525"]
        await bench.hold(1)
        assert not bench.seen["found"]
        await bench.hold(54)
    return found


@cocotb.test()
@cocotb.parametrize((("period", "is_525"), [(768, 0), (762 + 2 / 3, 1)]), ("jitter", [0, 5]))
async def tells_the_standard_after_eight_lines(
    dut: Dut, period: float, is_525: int, jitter: int
) -> None:
    bench = await Lockstep.start(dut, LineFinder)
    times = [round(n * period) + random.randint(-jitter, jitter) for n in range(18)]
    periods = [times[n + 1] - times[n] for n in range(17)]
    assert await play(bench, periods) == {8: is_525, 16: is_525}


@cocotb.test()
@cocotb.parametrize((("period", "taken"), [(743, 0), (744, 1), (787, 1), (788, 0), (384, 0)]))
async def takes_lines_of_744_to_787_samples(dut: Dut, period: int, taken: int) -> None:
    bench = await Lockstep.start(dut, LineFinder)
    assert len(await play(bench, [period] * 10)) == taken


@cocotb.test()
async def a_missing_or_extra_pulse_starts_the_count_again(dut: Dut) -> None:
    bench = await Lockstep.start(dut, LineFinder)
    periods = [*[768] * 8, 2 * 768, *[768] * 7, 300, 468, *[768] * 8]
    assert list(await play(bench, periods)) == [len(periods) - 1]


@cocotb.test()
async def random_trains_and_resets(dut: Dut) -> None:
    bench = await Lockstep.start(dut, LineFinder)
    for _ in range(20):
        await play(bench, [random.randint(742, 789) for _ in range(random.randint(1, 12))])
        await bench.hold(random.choice([1, 700, 1500]), sync=0)
        await bench.shake(random.choice([1, 100]), sync=chance(0.3), resets=0.3)
        await bench.shake(40, sync=chance(0.3), resets=0)
