"""The sync separator against a floating-point filter and threshold."""

import cocotb
import numpy as np

from ...common.drivers import Dut
from ..pins import Pins
from ..pulses import Codes, sync_pulse

INPUTS = "video margin"
DELAY, TOLERANCE = 17, 2  # samples: the debounce and two registers
LINE = 256  # short lines, as the slicer knows no period


def crossings(codes: Codes, threshold: float) -> list[int]:
    """Return where a one-pole filter of 8 samples passes the threshold."""
    smooth, below = float(codes[0]), []
    for code in codes:
        smooth += (code - smooth) / 8
        below.append(smooth < threshold)
    return list(np.flatnonzero(np.diff(below)) + 1)


async def play(pins: Pins, codes: Codes) -> list[int]:
    """Return where `sync` changed."""
    levels = [pins["sync"]]
    for code in codes:
        await pins.hold(1, video=code)
        levels.append(pins["sync"])
    return list(np.flatnonzero(np.diff(levels)))


@cocotb.test()
@cocotb.parametrize((("tip", "amplitude"), [(110, 26), (140, 13), (60, 52), (5, 62), (215, 36)]))
async def edges_are_within_two_samples_at_any_level(dut: Dut, tip: int, amplitude: int) -> None:
    pins = await Pins.start(dut, INPUTS, margin=amplitude // 2)
    for line in range(6):
        noise = amplitude / 50
        codes = sync_pulse(LINE, falls=40, rises=96, tip=tip, amplitude=amplitude, noise=noise)
        edges = await play(pins, codes)
        if line >= 3:
            expected = np.add(crossings(codes, tip + amplitude // 2), DELAY)
            assert len(edges) == len(expected) == 2
            assert np.abs(edges - expected).max() <= TOLERANCE


@cocotb.test()
@cocotb.parametrize(codes_a_line=[-4, 1])
async def follows_a_drifting_tip(dut: Dut, codes_a_line: int) -> None:
    pins = await Pins.start(dut, INPUTS)
    await pins.hold(400, video=110)
    for line in range(24):
        tip = 110 + codes_a_line * line
        await pins.hold(56, video=tip, margin=13)
        assert pins["sync"]
        await pins.hold(712, video=tip + 26)
        assert not pins["sync"]


@cocotb.test()
@cocotb.parametrize(level=[20, 101, 255])
async def the_tip_rises_by_a_code_in_512_samples(dut: Dut, level: int) -> None:
    pins = await Pins.start(dut, INPUTS, margin=5)
    await pins.hold(600, video=0)
    await pins.hold(512 * (level - 5) - 100, video=level)
    assert not pins["sync"]
    await pins.hold(200)
    assert pins["sync"]


@cocotb.test()
async def colour_burst_and_short_dips_are_not_sync(dut: Dut) -> None:
    pins = await Pins.start(dut, INPUTS)
    await pins.hold(200, video=110, margin=13)
    await pins.hold(60, video=136)
    burst = np.rint(136 + 40 * np.sin(2 * np.pi * 4.43 / 12 * np.arange(60))).astype(np.int64)
    assert not await play(pins, np.r_[burst, [110] * 10, [136] * 60])


@cocotb.test()
async def after_reset_the_tip_is_at_full_scale_and_a_lead_takes_15_samples(dut: Dut) -> None:
    pins = await Pins.start(dut, INPUTS)
    for _ in range(8):
        await pins.shake(60)
        await pins.reset()
        for margin, sync in (1, 1), (0, 0):
            await pins.hold(15, video=255, margin=margin)
            assert pins["sync"] != sync
            await pins.hold(1)
            assert pins["sync"] == sync
