"""The whole tracker behind a car's receiver, choosing the antenna that its own ADC sees.

Each run is a few dozen lines around field sync. The claims that take many fields are in
tests/verification/loop/test_tracker_*.py, on the compiled design.
"""

import cocotb

from antdiv_models.receivers.vision import VisionReceiver
from antdiv_models.video.standards import NTSC, PAL

from ..common.drivers import Dut
from .video_loop import LEAD_LINES, VideoLoop


@cocotb.test()
async def locks_on_525_lines_and_probes_its_way_to_the_best(dut: Dut) -> None:
    levels = [27, 23, 32, 21]
    loop = VideoLoop(await VideoLoop.pins_on(dut, 0), VisionReceiver, NTSC, levels)
    await loop.run_until(0)
    assert not loop.pins["locked"]
    await loop.run_until(18)
    assert loop.pins.of("locked is_525") == (1, 1)
    assert (set(loop.ports), loop.port) == ({1, 2, 3}, 2)
    assert max(abs(snr_db - levels[port]) for port, snr_db in loop.readings) < 5
    loop.assert_in_step(-39)


@cocotb.test()
async def leaves_a_fade_and_then_obeys_the_mask(dut: Dut) -> None:
    levels = [[34, 30, 38, 30], [35, 18, 25, 18]]
    pins = await VideoLoop.pins_on(dut, 2)
    loop = VideoLoop(pins, VisionReceiver, PAL, levels, [-LEAD_LINES, 19])
    await loop.run_until(18)
    assert pins.of("locked is_525") == (1, 0)
    assert loop.ports == [3, 1, 0, 2]
    await loop.run_until(30.5)
    assert loop.port == 0
    for line, (enable, port) in enumerate([(0b0010, 1), (0b0000, 0), (0b1100, 2)], start=31):
        await pins.hold(0, enable=enable)
        await loop.run_until(line + 0.5)
        assert loop.port == port
    loop.assert_in_step(-39)


@cocotb.test()
async def the_scan_waits_for_the_agc_on_a_port_that_overloads(dut: Dut) -> None:
    pins = await VideoLoop.pins_on(dut, 1)
    await pins.hold(2**17 + 100, adc=0)
    assert pins.of("ant overload locked") == (0b0010, 1, 0)
