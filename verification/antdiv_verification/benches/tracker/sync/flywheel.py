"""The line oscillator against a floating-point loop."""

import random

import cocotb

from ...common.drivers import Dut
from ...common.functional import save_counts
from .. import cover_points
from ..lockstep import Lockstep, chance
from ..twin.sync import Flywheel

NOMINAL = (768, 762 + 2 / 3)
TOLERANCE = 1.01  # samples: a line starts on a whole one


async def start(dut: Dut, is_525: int) -> Lockstep:
    bench = await Lockstep.start(dut, Flywheel, cover_points.flywheel)
    await bench.hold(1, jump=1, jump_525=is_525)
    assert bench.seen == {"position": 56, "is_525": is_525}
    await bench.hold(400, jump=0, jump_525=1 - is_525)
    return bench


async def run_line(bench: Lockstep, **pins: int) -> int:
    """Advance in mid-line, and return the cycle on which the next line starts."""
    await bench.pulse("advance", then=768 + 400 - bench.seen["position"], **pins)
    return bench.cycle - bench.seen["position"]


@cocotb.test()
@cocotb.parametrize(is_525=[0, 1])
async def coasts_at_the_standards_period(dut: Dut, is_525: int) -> None:
    bench = await start(dut, is_525)
    starts = [await run_line(bench, late=n % 2, far=n // 2 % 2) for n in range(31)]
    assert starts[-1] - starts[0] == round(30 * NOMINAL[is_525])
    assert bench.seen["is_525"] == is_525


@cocotb.test()
@cocotb.parametrize((("is_525", "rate_error"), [(0, 3e-4), (1, -3e-4)]))
async def pulls_in_as_the_floating_point_loop_does(
    dut: Dut, is_525: int, rate_error: float
) -> None:
    bench = await start(dut, is_525)
    period = NOMINAL[is_525]
    began = bench.cycle - bench.seen["position"]
    expected, video = float(began), began + 12.0 * (1 - 2 * is_525)
    for _ in range(80):
        late, far = began > video, abs(began - video) > 2
        step = (1.5 if far else 0.5) * (-1 if late else 1)
        expected += period + step
        period += step / 1024
        video += NOMINAL[is_525] * (1 + rate_error)
        began = await run_line(bench, steer=1, late=late, far=far)
        assert abs(began - expected) <= TOLERANCE
    assert abs(began - video) <= 2


@cocotb.test()
async def random_pins_and_resets(dut: Dut) -> None:
    """Advancing on every cycle takes the period over its whole range."""
    bench = await Lockstep.start(dut, Flywheel, cover_points.flywheel)
    half = chance(0.5)
    for _ in range(40):
        pins = {"advance": half, "steer": chance(0.8), "late": half, "far": half}
        await bench.shake(12, jump=chance(0.1), jump_525=half, resets=0.03, **pins)
        await bench.hold(random.randint(1, 3000), jump=0, advance=1, steer=1)
        await bench.hold(1, jump=half(), advance=0)
        await bench.hold(random.randint(1, 1500), jump=0)
    save_counts("tracker")
