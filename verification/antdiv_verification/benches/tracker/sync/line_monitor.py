"""The line monitor, on lines of known shape."""

import random

import cocotb

from ...common.drivers import Dut
from ...common.functional import save_counts
from .. import cover_points
from ..pins import Pins

INPUTS = "position sync amplitude snr judge jump"
# What the slicer says at positions 48, 104 and 288.
PULSE, BROAD, LOW, HIGH = (0, 1, 0), (0, 1, 1), (1, 1, 1), (0, 0, 0)


async def line(pins: Pins, shape: tuple[int, ...], amplitude: int = 820, snr: int = 120) -> None:
    for position, sync in zip((48, 104, 288), shape, strict=True):
        await pins.hold(1, position=position, sync=sync)
        await pins.hold(1, position=position ^ 1 << random.randrange(10), sync=not sync)
    await pins.pulse("judge", position=440, amplitude=amplitude, snr=snr)


@cocotb.test()
async def a_usable_line_has_four_codes_of_sync_and_10_db(dut: Dut) -> None:
    pins = await Pins.start(dut, INPUTS)
    levels = [(amplitude, 40) for amplitude in range(2048)] + [(128, snr) for snr in range(256)]
    for amplitude, snr in levels:
        await pins.hold(1, amplitude=amplitude, snr=snr)
        assert pins["usable"] == (amplitude >= 128 and snr >= 40)


@cocotb.test()
async def a_line_is_broad_if_its_middle_is_low_and_it_has_no_porch(dut: Dut) -> None:
    pins = await Pins.start(dut, INPUTS)
    assert not pins["broad"]
    for shape in [PULSE, BROAD, LOW, HIGH, (1, 0, 1)] * 10:
        for amplitude in 820, 0:
            await line(pins, shape, amplitude)
            assert pins["broad"] == (shape[2] and not amplitude)
    cover_points.line("broad")
    save_counts()


@cocotb.test()
@cocotb.parametrize(
    (("shape", "amplitude"), [(HIGH, 820), (LOW, 820), ((1, 0, 0), 820), (PULSE, 100)])
)
async def a_new_start_is_given_up_after_127_bad_lines(
    dut: Dut, shape: tuple[int, ...], amplitude: int
) -> None:
    pins = await Pins.start(dut, INPUTS)
    await pins.pulse("judge", amplitude=820, snr=120)
    assert pins.of("tracking margin") == (0, 8)
    await pins.pulse("jump")
    for patience in 127, 4, 4:
        for _ in range(patience - 1):
            await line(pins, shape, amplitude)
            assert pins["tracking"]
        cover_points.line("misses")
        await line(pins, shape, amplitude)
        assert pins.of("tracking margin") == (0, 8)
        cover_points.line("last miss")
        await line(pins, shape, amplitude)
        await line(pins, PULSE)
        assert pins.of("tracking margin") == (1, 9)
        cover_points.line("confirms")
    save_counts()


@cocotb.test()
async def a_good_line_forgives_four_bad_ones_and_builds_trust_up_to_255(dut: Dut) -> None:
    pins = await Pins.start(dut, INPUTS)
    for bad, good in (0, 1), (7, 1), (100, 9), (126, 64), (0, 31), (0, 32), (0, 40), (3, 40):
        await pins.pulse("jump")
        for shape in [HIGH] * bad + [PULSE] * good:
            await line(pins, shape)
        # Fewer than four that are left over stay unforgiven.
        for _ in range(min(127 - bad + 4 * good, 255 - bad % 4)):
            assert pins["tracking"]
            await line(pins, HIGH)
        assert not pins["tracking"]


@cocotb.test()
async def the_margin_moves_a_code_a_line_toward_half_of_sync(dut: Dut) -> None:
    pins = await Pins.start(dut, INPUTS)
    assert pins["margin"] == 8
    await pins.pulse("jump")
    for amplitude in 2047, 128, 820, 1400, *(random.randint(128, 2047) for _ in range(12)):
        for _ in range(32):
            before = pins["margin"]
            await pins.hold(random.randrange(2))
            await line(pins, PULSE, amplitude)
            assert pins["margin"] - before == (1 if before < amplitude // 64 else -1)
