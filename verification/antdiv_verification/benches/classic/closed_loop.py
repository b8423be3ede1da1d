"""The controller with its default timing, choosing the video that its own detector sees.

The setting `clock_hz` is needed. All tests but `reset_in_mid_step` use only the board's pins.
"""

from itertools import pairwise

import cocotb
import numpy as np

from antdiv_models.video.standards import SNOWY_DB

from ..common.drivers import Dut
from .analog_loop import AnalogLoop

CLEAN, SNOWY, NO_SIGNAL = 40.0, 20.0, -20.0
STEP_S = 0.1
FIRST_STEP_S = 0.1 + STEP_S / 2
DETECTOR_S = 0.02  # the most that P2 may lag a change of level


def assert_steps(loop: AnalogLoop, antennas: list[int], snow_from_s: float) -> None:
    """All the moves so far were to `antennas`, at the times that lasting snow gives."""
    assert loop.antenna.values == antennas
    assert 0 < loop.antenna.times_s[0] - snow_from_s - FIRST_STEP_S < DETECTOR_S
    assert np.allclose(np.diff(loop.antenna.times_s), STEP_S, rtol=1e-4)


@cocotb.test()
async def a_clean_picture_holds(dut: Dut) -> None:
    loop = await AnalogLoop.start(dut, [CLEAN, SNOWY, CLEAN, SNOWY])
    await loop.run_until(0.3)
    assert not any(loop.p2)
    assert not loop.antenna.values


@cocotb.test()
async def a_fade_steps_to_a_clean_antenna_and_stays(dut: Dut) -> None:
    loop = await AnalogLoop.start(dut, [[CLEAN] * 4, [SNOWY, CLEAN, CLEAN, CLEAN]], [0, 0.02])
    await loop.run_until(0.35)
    assert_steps(loop, [2], snow_from_s=0.02)
    assert not any(loop.p2_between(loop.antenna.times_s[0] + DETECTOR_S, 0.35))


@cocotb.test()
async def only_the_last_of_four_is_clean(dut: Dut) -> None:
    loop = await AnalogLoop.start(dut, [SNOWY, SNOWY, SNOWY, CLEAN])
    await loop.run_until(0.5)
    assert_steps(loop, [2, 3, 4], snow_from_s=0)


@cocotb.test()
async def all_are_snowy(dut: Dut) -> None:
    loop = await AnalogLoop.start(dut, [SNOWY] * 4)
    await loop.run_until(0.6)
    assert_steps(loop, [2, 3, 4, 1, 2], snow_from_s=0)


@cocotb.test()
async def a_channel_change_leaves_the_selection(dut: Dut) -> None:
    """The tuner finds no carrier for 80 ms, twice."""
    levels = [[level] * 4 for level in (CLEAN, NO_SIGNAL, CLEAN, NO_SIGNAL, CLEAN)]
    loop = await AnalogLoop.start(dut, levels, [0, 0.02, 0.1, 0.25, 0.33])
    await loop.run_until(0.5)
    assert all(loop.p2_between(0.02 + DETECTOR_S, 0.1) + loop.p2_between(0.25 + DETECTOR_S, 0.33))
    assert not loop.antenna.values


@cocotb.test()
async def a_new_channel_that_needs_another_antenna_gets_it(dut: Dut) -> None:
    levels = [[CLEAN, SNOWY, SNOWY, SNOWY], [NO_SIGNAL] * 4, [SNOWY, SNOWY, CLEAN, SNOWY]]
    loop = await AnalogLoop.start(dut, levels, [0, 0.02, 0.1])
    await loop.run_until(0.45)
    assert_steps(loop, [2, 3], snow_from_s=0.02)


@cocotb.test()
async def the_mode_switch(dut: Dut) -> None:
    """Only antenna 3 is clean: two antennas cannot reach it, and four can."""
    loop = await AnalogLoop.start(dut, [SNOWY, SNOWY, CLEAN, SNOWY], four=0)
    await loop.run_until(0.3)
    loop.driver.set(four=1)
    await loop.run_until(0.6)
    assert_steps(loop, [2, 1, 2, 3], snow_from_s=0)
    loop.driver.set(four=0)
    await loop.run_until(0.605)
    assert loop.antenna.values[4:] == [1]


@cocotb.test(skip=not hasattr(cocotb.top, "rst"))
async def reset_in_mid_step(dut: Dut) -> None:
    loop = await AnalogLoop.start(dut, [SNOWY, SNOWY, SNOWY, CLEAN])
    await loop.run_until(0.28)
    assert (loop.antenna.values, dut.p4.value) == ([2, 3], 1)
    await loop.driver.reset()
    await loop.run_until(0.8)
    assert loop.antenna.values == [2, 3, 1, 2, 3, 4]
    reset_s, first_step_s = loop.antenna.times_s[2:4]
    assert abs(first_step_s - reset_s - FIRST_STEP_S) < 0.005, "the hold-off did not start afresh"


@cocotb.test()
async def chatter_at_the_threshold(dut: Dut) -> None:
    """Antenna 1 sinks through the trip point at 2 dB a second, and P2 chatters on the way."""
    starts_s = np.arange(0, 1, 0.01)
    levels = [[SNOWY_DB + 1 - 2 * start_s, 35, 35, 35] for start_s in starts_s]
    loop = await AnalogLoop.start(dut, levels, starts_s)
    await loop.run_until(1.2)
    assert loop.antenna.values == [2]
    [moved_s] = loop.antenna.times_s
    assert sum(old != new for old, new in pairwise(loop.p2_between(0, moved_s))) >= 8
    assert sum(loop.p2) * loop.exchange_s >= FIRST_STEP_S, "it stepped on too little snow"
