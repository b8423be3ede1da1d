"""The estimator against a ratio and a running mean in floating point. Levels are quarter dB."""

import random

import cocotb

from ...common.drivers import Dut
from ...common.functional import save_counts
from .. import cover_points
from ..pins import Pins

INPUTS = "start signal noise overload is_525 trusted"


async def estimate(pins: Pins, **levels: int) -> tuple[int, ...]:
    for start, done in (1, 0), (0, 1), (0, 0):
        await pins.hold(1, start=start, **levels)
        assert pins["done"] == done
    results = pins.of("snr quality")
    await pins.hold(2, signal=random.randrange(254), noise=random.randrange(256))
    assert pins.of("snr quality") == results
    return results


@cocotb.test()
async def follows_the_floating_point_ratio_and_mean(dut: Dut) -> None:
    pins = await Pins.start(dut, INPUTS)
    assert pins.of("snr quality done") == (0, 0, 0)
    mean, floor = 0.0, 0
    for line in range(1500):
        if line % 50 == 49:
            floor = random.randrange(230)
        signal = random.randint(*random.choice([(0, 253), (floor, 253)]))
        noise = min(max(round(random.gauss(floor, random.choice([5, 30]))), 0), 255)
        overload, is_525, trusted = (random.random() < share for share in (0.05, 0.5, 0.8))
        snr, quality = await estimate(
            pins, signal=signal, noise=noise, overload=overload, is_525=is_525, trusted=trusted
        )
        kind = "spark" if noise - mean > 32 else "trusted"
        cover_points.reading("overload" if overload else kind if trusted else "untrusted")
        if trusted and not overload:
            mean += min(noise - mean, 32) / 4
        white = signal + 2 * is_525  # 5/2 over 7/3 is 0.6 dB
        assert snr == max(white - noise, 0)
        assert abs(quality - (255 if overload else max(white - mean, 0))) < 1
    save_counts()
