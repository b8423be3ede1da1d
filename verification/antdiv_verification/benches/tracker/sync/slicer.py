"""The sync separator against a floating-point filter and threshold."""

import random

import cocotb
import numpy as np

from ...common.drivers import Dut
from ..lockstep import Lockstep, between
from ..pulses import Codes, sync_pulse
from ..twin.sync import Slicer

DELAY, TOLERANCE = 17, 2  # samples: the debounce and two registers
LINE = 256  # short lines, as the slicer knows no period


def crossings(codes: Codes, threshold: float) -> list[int]:
    """Return where a one-pole filter of 8 samples passes the threshold."""
    smooth, below = float(codes[0]), []
    for code in codes:
        smooth += (code - smooth) / 8
        below.append(smooth < threshold)
    return list(np.flatnonzero(np.diff(below)) + 1)


async def play(bench: Lockstep, codes: Codes) -> list[int]:
    """Return where `sync` changed."""
    levels = [bench.seen["sync"]]
    for code in codes:
        await bench.hold(1, video=code)
        levels.append(bench.seen["sync"])
    return list(np.flatnonzero(np.diff(levels)))


@cocotb.test()
@cocotb.parametrize((("tip", "amplitude"), [(110, 26), (140, 13), (60, 52), (5, 240)]))
async def edges_are_within_two_samples_at_any_level(dut: Dut, tip: int, amplitude: int) -> None:
    bench = await Lockstep.start(dut, Slicer)
    await bench.hold(1, margin=amplitude // 2)
    for line in range(6):
        noise = amplitude / 50
        codes = sync_pulse(LINE, falls=40, rises=96, tip=tip, amplitude=amplitude, noise=noise)
        edges = await play(bench, codes)
        if line >= 3:
            expected = np.add(crossings(codes, tip + amplitude // 2), DELAY)
            assert len(edges) == len(expected) == 2
            assert np.abs(edges - expected).max() <= TOLERANCE


@cocotb.test()
@cocotb.parametrize(codes_a_line=[-4, 1])
async def follows_a_drifting_tip(dut: Dut, codes_a_line: int) -> None:
    bench = await Lockstep.start(dut, Slicer)
    await bench.hold(400, video=110)
    for line in range(24):
        tip = 110 + codes_a_line * line
        await bench.hold(56, video=tip, margin=13)
        assert bench.seen["sync"]
        await bench.hold(712, video=tip + 26)
        assert not bench.seen["sync"]


@cocotb.test()
async def colour_burst_and_short_dips_are_not_sync(dut: Dut) -> None:
    bench = await Lockstep.start(dut, Slicer)
    await bench.hold(200, video=110, margin=13)
    await bench.hold(60, video=136)
    burst = np.rint(136 + 40 * np.sin(2 * np.pi * 4.43 / 12 * np.arange(60))).astype(np.int64)
    assert not await play(bench, np.r_[burst, [110] * 10, [136] * 60])


@cocotb.test()
async def random_levels_and_resets(dut: Dut) -> None:
    bench = await Lockstep.start(dut, Slicer)
    for _ in range(120):
        level, spread = random.randrange(256), random.choice([0, 3, 40])
        await bench.hold(
            random.choice([1, 20, 600]), video=level, margin=int(2 ** random.uniform(0, 7))
        )
        video = between(max(level - spread, 0), min(level + spread, 255))
        await bench.shake(40, video=video, resets=0.003)
