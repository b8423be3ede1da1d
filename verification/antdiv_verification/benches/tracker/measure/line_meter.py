"""The line meter against the true size, noise and timing of a sync pulse."""

import math
import random

import cocotb
import numpy as np

from ...common.drivers import Dut
from ...common.monitors import Sample
from ..lockstep import Lockstep, between
from ..pulses import Codes, sync_pulse
from ..twin.measure import LineMeter

EDGE = 87.5  # the middle of positions 80 to 95


def pulse(
    late_by: float = 0, *, tip: float = 100, amplitude: float = 26, noise: float = 0
) -> Codes:
    """Positions 0 to 129 of a line whose sync ends `late_by` samples ahead of the flywheel's."""
    return sync_pulse(
        130, falls=31 - late_by, rises=EDGE - late_by, tip=tip, amplitude=amplitude, noise=noise
    )


async def measure(bench: Lockstep, codes: Codes) -> Sample:
    await bench.hold(1, position=32)
    for position in range(44, len(codes)):
        await bench.hold(1, position=position, video=codes[position])
    return bench.seen


@cocotb.test()
async def sums_equal_numpys(dut: Dut) -> None:
    bench = await Lockstep.start(dut, LineMeter)
    for amplitude, noise in [(13, 0.5), (26, 10), (52, 2), (150, 1), (-20, 1), (0, 200)]:
        codes = pulse(amplitude=amplitude, noise=noise)
        seen = await measure(bench, codes)
        assert seen["amplitude"] == max(codes[96:128].sum() - codes[48:80].sum(), 0)
        assert seen["noise"] == np.abs(codes[47:79] - codes[45:77]).sum()


@cocotb.test()
async def means_are_within_10_percent_of_the_truth(dut: Dut) -> None:
    """White noise has a mean absolute difference of 2σ/√π."""
    bench = await Lockstep.start(dut, LineMeter)
    lines = [await measure(bench, pulse(noise=4)) for _ in range(30)]
    assert abs(np.mean([line["amplitude"] for line in lines]) / (32 * 26) - 1) < 0.1
    assert abs(np.mean([line["noise"] for line in lines]) / (32 * 8 / math.sqrt(math.pi)) - 1) < 0.1


@cocotb.test()
@cocotb.parametrize(amplitude=[13, 120])
async def judges_timing_to_a_quarter_of_a_sample(dut: Dut, amplitude: int) -> None:
    bench = await Lockstep.start(dut, LineMeter)
    for late_by in -6, -2.25, -1.75, -0.25, 0.25, 1.75, 2.25, 6:
        seen = await measure(bench, pulse(late_by, amplitude=amplitude))
        assert (seen["late"], seen["far"]) == (late_by > 0, abs(late_by) > 2), late_by


@cocotb.test()
async def only_a_zero_in_the_tip_is_an_overload(dut: Dut) -> None:
    bench = await Lockstep.start(dut, LineMeter)
    for position in 47, 48, 80, 79, 100:
        codes = pulse(tip=1)
        codes[position] = 0
        assert (await measure(bench, codes))["overload"] == (48 <= position < 80)


@cocotb.test()
async def the_picture_changes_nothing(dut: Dut) -> None:
    bench = await Lockstep.start(dut, LineMeter)
    measured = await measure(bench, pulse(noise=3))
    for position in [*range(129, 1024), *range(32)]:
        await bench.hold(1, position=position, video=random.randrange(256))
        assert bench.seen == measured


@cocotb.test()
async def random_pins_and_resets(dut: Dut) -> None:
    bench = await Lockstep.start(dut, LineMeter)
    for _ in range(40):
        highest = random.choice([1, 15, 255])
        await bench.hold(random.randint(1, 40), position=random.randint(30, 130), video=highest)
        await bench.shake(
            50,
            position=lambda: random.choice([32, 128, 128, 128, *range(40, 136, 4)]),
            video=between(0, highest),
            resets=0.02,
        )
