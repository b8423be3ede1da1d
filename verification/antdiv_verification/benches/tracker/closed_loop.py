"""The whole tracker on synthetic video, choosing the antenna that its own ADC sees.

Each run is a few dozen lines around field sync. The claims that take many fields are in
tests/verification/test_tracker_*.py, on the compiled design.
"""

import cocotb
import numpy as np

from antdiv_models.frontends.adc import LATENCY
from antdiv_models.video.standards import NTSC, PAL, Standard

from ..common.drivers import Dut
from ..common.functional import save_counts
from . import cover_points
from .lockstep import Lockstep
from .raster import harmless, sync_offset
from .twin.top import Tracker
from .video_loop import LEAD_LINES, VideoLoop


async def start(dut: Dut, port: int) -> Lockstep:
    bench = await Lockstep.start(dut, Tracker, cover_points.top)
    await bench.hold(4, enable=1 << port)
    await bench.hold(1, enable=0b1111)
    return bench


def assert_in_step(loop: VideoLoop, standard: Standard) -> None:
    """The finder's phase is rough, and the flywheel does not steer until field sync is over."""
    errors = np.abs(sync_offset(standard, loop.line_starts) - LATENCY)
    assert errors.max() <= 8
    assert errors[8:].max() <= 2
    assert harmless(standard, loop.switches).all()


@cocotb.test()
async def locks_on_525_lines_and_probes_its_way_to_the_best(dut: Dut) -> None:
    bench = await start(dut, port=0)
    levels = [27, 23, 20, 33]
    loop = VideoLoop(bench, NTSC, levels)
    await loop.run_until(0)
    assert not bench.seen["locked"]
    await loop.run_until(19)
    assert (bench.seen["locked"], bench.seen["is_525"]) == (1, 1)
    assert loop.ports == [2, 0, 3, 0, 3, 0, 3, 1, 3]
    read_on = [0, 2, 0, 3, 3, 0, 3, 1, 3]
    assert np.abs(np.subtract(loop.readings_db[:9], np.take(levels, read_on))).max() < 4
    assert_in_step(loop, NTSC)
    save_counts("tracker")


@cocotb.test()
async def leaves_a_fade_and_then_obeys_the_mask(dut: Dut) -> None:
    bench = await start(dut, port=1)
    loop = VideoLoop(bench, PAL, [[30, 30, 38, 30], [35, 22, 26, 18]], [-LEAD_LINES, 19])
    await loop.run_until(18)
    assert (bench.seen["locked"], bench.seen["is_525"]) == (1, 0)
    assert loop.ports == [2, 1, 2, 3, 2, 0, 2, 1, 2]
    await loop.run_until(28)
    assert loop.ports[9:] == [3, 2, 0]
    for line, (enable, port) in enumerate([(0b0010, 1), (0b0000, 0), (0b1100, 2)], start=29):
        await bench.hold(0, enable=enable)
        await loop.run_until(line)
        assert loop.port == port
    assert_in_step(loop, PAL)
    save_counts("tracker")
