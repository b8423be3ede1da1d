"""Constrained-random snow, resets and mode changes, under the scoreboard."""

import random

import cocotb
from cocotb_coverage.crv import Randomized

from .. import settings
from ..common.drivers import Dut
from ..common.functional import save_counts
from ..common.harness import start
from .cover_points import PHASES, Collector, phase
from .reference import StabilizerModel, Timing


class Burst(Randomized):
    """Snow and then a gap, with lengths drawn to the design's limits, and perhaps an event.

    The event strikes at a random moment of the chosen `phase`, if the burst reaches it.
    """

    def __init__(self, timing: Timing) -> None:
        super().__init__()
        full, release, half = timing.full, timing.release, timing.half
        due = [full + half * halves + late for halves in (1, 3, 7) for late in (-2, -1, 0, 1, 4)]
        snows = {1, half, full - 1, full, full + 1, full + 33 * half, *due}
        gaps = {1, 2, release - 1, release, release + 1, full // 2, full + 12}
        self.snow, self.gap, self.event, self.phase = 0, 0, "", ""
        self.add_rand("snow", sorted(cycles for cycles in snows if cycles > 0))
        self.add_rand("gap", sorted(cycles for cycles in gaps if cycles > 0))
        self.add_rand("event", ["none", "reset", "mode"])
        self.add_rand("phase", PHASES)
        # Only a long gap reaches the phases that come after snow.
        self.add_constraint(lambda gap, phase: gap > full or phase not in ("idle", "step waiting"))
        self.add_constraint(lambda phase, snow: phase != "step waiting" or snow in due)
        self.add_constraint(lambda snow: 1 if snow > full + 8 * half else 4)
        self.add_constraint(lambda phase: 8 if phase in ("idle", "step waiting") else 1)
        self.add_constraint(lambda event: {"none": 1, "reset": 2, "mode": 4}[event])


@cocotb.test()
async def random_bursts_resets_and_mode_changes(dut: Dut) -> None:
    timing = Timing.from_settings()
    model = StabilizerModel(timing)
    driver, monitor = await start(dut, model, four=1)
    monitor.listeners.insert(0, Collector(model).sample)
    burst, four = Burst(timing), 1
    for _ in range(settings().get("bursts", 500)):
        burst.randomize()
        event = burst.event
        for noisy in [1] * burst.snow + [0] * burst.gap:
            strikes = phase(model) == burst.phase and random.random() < 0.3
            four ^= strikes and event == "mode"
            await driver.hold(1, noisy=noisy, four=four, rst=int(strikes and event == "reset"))
            event = "none" if strikes else event
    assert {sample["ant"] for sample in monitor.samples} == {1, 2, 4, 8}
    save_counts()
