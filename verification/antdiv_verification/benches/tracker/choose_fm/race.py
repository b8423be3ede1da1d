"""The race against the mean roughness of porches and tip, in floating point."""

import random

import cocotb
import numpy as np
from numpy.typing import NDArray

from ...common.drivers import Dut
from ..pins import Pins

INPUTS = "position roughness margin rematch"
# In samples from sync's edge, which is at position 48. A roughness comes a cycle after its sample.
BACK, FRONT, TIP = np.arange(99, 108), np.arange(-12, -3), np.arange(19, 43)
LINE = 200


async def race(pins: Pins, porch: float, tip: float) -> tuple[float, float]:
    """Play from just after one tip to just after the next. Return the two means."""
    rng = np.random.default_rng(random.getrandbits(32))
    levels: NDArray[np.int64] = rng.integers(0, 256, LINE)
    for window, mean in (np.r_[BACK, FRONT], porch), (TIP, tip):
        levels[49 + window] = np.minimum(rng.poisson(mean, len(window)), 255)
    porches = levels[49 + np.r_[BACK, FRONT]]
    for position in [*range(100, LINE), *range(100)]:
        far_away = random.choice([256, 512, 768]) * (position > 160)
        await pins.hold(1, position=position + far_away, roughness=levels[position])
        if position == 50:
            assert pins["rough"] == (porches.sum() > 2 * pins["margin"])
    return float(porches.mean()), float(levels[49 + TIP].mean())


@cocotb.test()
async def the_lower_mean_wins(dut: Dut) -> None:
    pins = await Pins.start(dut, INPUTS)
    await pins.hold(3, roughness=255)
    assert pins.of("rough quieter hopeless") == (0, 0, 0)
    for _ in range(150):
        await pins.hold(0, margin=random.randrange(32))
        mean = random.choice([0.3, 1, 2, 3, 12, 45, 130, 250])
        porch, tip = await race(pins, mean, mean * random.choice([0.1, 1, 1, 5, 5, 30]))
        if abs(tip - porch) > 1e-9:
            assert pins["quieter"] == (tip < porch)
        if abs(tip - 5 * porch) > 0.25:
            assert pins["hopeless"] == (tip > 5 * porch)


@cocotb.test()
async def in_a_rematch_the_winner_keeps_a_quarter_of_its_lead(dut: Dut) -> None:
    pins = await Pins.start(dut, INPUTS, rematch=1)
    lead = 0.0
    for _ in range(150):
        mean = random.choice([1, 4, 60, 130])
        # Close to what the challenger now needs, or a landslide either way.
        aims = [(mean + abs(lead) / 4, mean)] * 3 + [(0, 1.8 * mean), (1.8 * mean, 0)]
        porch, tip = await race(pins, *random.choice(aims))
        lead = abs(lead) / 4 + tip - porch
        if abs(lead) > 0.02:
            assert pins["quieter"] == (lead < 0)
