"""The estimator against the same sums in floating-point decibels."""

import math
import random

import cocotb

from ...common.drivers import Dut
from ...common.functional import save_counts
from .. import cover_points
from ..lockstep import Lockstep, between, chance
from ..twin.measure import Estimator

WHITE_OVER_SYNC = (700 / 300, 100 / 40)
# The mean of |x[n] − x[n − 2]| over σ, for Gaussian noise flat to 5 MHz at 12 MS/s.
_PHASE = 2 * math.pi * 5 / 12 * 2
DIFFERENCE_OVER_RMS = math.sqrt(4 / math.pi * (1 - math.sin(_PHASE) / _PHASE))
SNR_TOLERANCE_DB, QUALITY_TOLERANCE_DB = 0.25, 0.4


def snr_db(amplitude: float, noise: float, is_525: int = 0) -> float:
    return (amplitude - noise) / 4 + 20 * math.log10(WHITE_OVER_SYNC[is_525] * DIFFERENCE_OVER_RMS)


async def estimate(bench: Lockstep, amplitude: int, noise: int, **pins: int) -> tuple[float, float]:
    pins = {"overload": 0, "visiting": 0, "restart": 0} | pins
    await bench.pulse("start", then=2, amplitude=amplitude, noise=noise, **pins)
    assert bench.seen["done"]
    return bench.seen["snr"] / 4, bench.seen["quality"] / 4


@cocotb.test()
@cocotb.parametrize(is_525=[0, 1])
async def follows_the_floating_point_ratio_and_mean(dut: Dut, is_525: int) -> None:
    bench = await Lockstep.start(dut, Estimator)
    mean = 90.0
    await estimate(bench, 170, 90, restart=1, is_525=is_525)
    for line in range(300):
        amplitude, noise = (
            random.randint(165, 200),
            round(random.gauss(line // 50 % 2 * 45 + 90, 5)),
        )
        mean += min(max(noise - mean, -24), 24) / 4
        snr, quality = await estimate(bench, amplitude, noise)
        assert abs(snr - snr_db(amplitude, noise, is_525)) <= SNR_TOLERANCE_DB
        assert abs(quality - snr_db(amplitude, mean, is_525)) <= QUALITY_TOLERANCE_DB


@cocotb.test()
async def a_visit_uses_its_own_noise_only_beyond_6_db(dut: Dut) -> None:
    bench = await Lockstep.start(dut, Estimator)
    _, at_home = await estimate(bench, 180, 100, restart=1)
    for noise, gain_db in [(124, 0), (125, -6.25), (76, 0), (75, 0.25), (60, 4)]:
        assert (await estimate(bench, 180, noise, visiting=1))[1] == at_home + gain_db
    assert (await estimate(bench, 180, 100))[1] == at_home


@cocotb.test()
async def saturates_and_takes_an_overload_as_the_best(dut: Dut) -> None:
    bench = await Lockstep.start(dut, Estimator)
    assert await estimate(bench, 255, 0, restart=1) == (63.75, 63.75)
    assert await estimate(bench, 0, 255, restart=1) == (0, 0)
    before = await estimate(bench, 180, 100, restart=1)
    assert (await estimate(bench, 180, 200, overload=1))[1] == 63.75
    assert await estimate(bench, 180, 100) == before


@cocotb.test()
async def random_pins_and_resets(dut: Dut) -> None:
    bench = await Lockstep.start(dut, Estimator, cover_points.estimator)
    for _ in range(30):
        noise = random.randint(0, 195)
        await bench.shake(
            100,
            start=chance(0.3),
            amplitude=between(0, 255),
            noise=random.choice([between(noise, noise + 60), between(0, 255)]),
            overload=chance(0.15),
            is_525=chance(0.5),
            visiting=chance(0.4),
            restart=chance(0.15),
            resets=0.02,
        )
    save_counts("tracker")
