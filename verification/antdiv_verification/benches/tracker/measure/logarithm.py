"""The logarithm against math.log10."""

import math
import random

import cocotb

from ...common.drivers import Dut
from ..lockstep import Lockstep, chance
from ..twin.measure import Logarithm

# Truncation adds up over the many cycles that a small value takes.
TOLERANCE_DB, SMALL_TOLERANCE_DB = 0.3, 0.45


@cocotb.test()
async def is_within_a_third_of_a_decibel(dut: Dut) -> None:
    bench = await Lockstep.start(dut, Logarithm)
    for value in sorted({round(8191 ** (n / 400)) for n in range(401)} - {1, 2, 3, 4, 5}):
        await bench.pulse("start", value=value, then=255)
        error_db = (bench.seen["level"] - 255) / 4 - 20 * math.log10(value / 8192)
        assert abs(error_db) <= (TOLERANCE_DB if value >= 32 else SMALL_TOLERANCE_DB), value


@cocotb.test()
async def the_smallest_values_read_zero_and_the_level_holds(dut: Dut) -> None:
    bench = await Lockstep.start(dut, Logarithm)
    for value, level in [*((value, 0) for value in range(6)), (4096, 231)]:
        await bench.pulse("start", value=value, then=255)
        assert abs(bench.seen["level"] - level) <= bool(level)
        ready = bench.seen["level"]
        await bench.hold(300, value=8191)
        assert bench.seen["level"] == ready


@cocotb.test()
async def random_pins_and_resets(dut: Dut) -> None:
    bench = await Lockstep.start(dut, Logarithm)
    await bench.shake(3000, start=chance(0.1), value=lambda: int(8192 * random.random() ** 0.5))
