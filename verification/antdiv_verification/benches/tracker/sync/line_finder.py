"""The line finder, on trains of pulses."""

import random
from collections.abc import Iterable

import cocotb
import numpy as np

from ...common.drivers import Dut
from ..pins import Pins


async def play(pins: Pins, periods: Iterable[int]) -> dict[int, float]:
    """Send a pulse at the end of each period. Return the period by the number of each one found."""
    found = {}
    for number, period in enumerate(periods):
        await pins.hold(period - 56, sync=0)
        await pins.hold(1, sync=1)
        if pins["found"]:
            found[number] = 736 + pins["period"] / 8
        await pins.hold(1)
        assert not pins["found"]
        await pins.hold(54)
    return found


@cocotb.test()
@cocotb.parametrize(period=[751.2, 762.67, 768, 779.5], jitter=[0, 3])
async def gives_the_mean_of_eight_lines(dut: Dut, period: float, jitter: int) -> None:
    pins = await Pins.start(dut, "sync")
    periods = np.diff([round(n * period) + random.randint(-jitter, jitter) for n in range(18)])
    found = await play(pins, periods.tolist())
    assert found == {8: periods[1:9].mean(), 16: periods[9:].mean()}


@cocotb.test()
@cocotb.parametrize((("period", "taken"), [(743, 0), (744, 1), (787, 1), (788, 0), (384, 0)]))
async def takes_lines_of_744_to_787_samples(dut: Dut, period: int, taken: int) -> None:
    pins = await Pins.start(dut, "sync")
    assert len(await play(pins, [period] * 10)) == taken


@cocotb.test()
async def a_missing_or_extra_pulse_starts_the_count_again(dut: Dut) -> None:
    pins = await Pins.start(dut, "sync")
    periods = [*[768] * 8, 2 * 768, *[768] * 7, 300, 468, *[768] * 4, 768 + 1024, *[768] * 8]
    assert list(await play(pins, periods)) == [len(periods) - 1]


@cocotb.test()
async def reset_forgets_the_pulses_before_it(dut: Dut) -> None:
    pins = await Pins.start(dut, "sync")
    for first in 56, 57, 300, 810, 830:
        await play(pins, [768] * random.randint(2, 8))
        await pins.hold(700, sync=0)
        await pins.reset()
        assert not pins["found"]
        assert await play(pins, [first, *[768] * 8]) == {8: 768}
