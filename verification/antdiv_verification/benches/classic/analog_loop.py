"""The analog half of the closed loop: the select pins choose the video that drives `noisy`."""

import numpy as np
from numpy.typing import ArrayLike

from antdiv_models.frontends.comparator import Comparator
from antdiv_models.frontends.detector import Detector
from antdiv_models.radio.feed import LevelFeed
from antdiv_models.receivers.ideal import Receiver
from antdiv_models.video.composite import CompositeVideo
from antdiv_models.video.standards import SAMPLE_RATE_HZ

from .. import settings
from ..common import harness
from ..common.drivers import Dut, PinDriver
from ..common.monitors import ChangeMonitor, CycleMonitor, antenna_number
from .reference import StabilizerModel, Timing

# How often the two halves exchange pins: a twentieth of the detector's time constant.
EXCHANGE_S = 0.5e-3


class AnalogLoop:
    """Switch, receiver, detector and comparator around a design.

    `p1_v` and `p2` gain an entry at each exchange. `antenna` notes each move, from 1 to 4.
    """

    def __init__(
        self, dut: Dut, feed: LevelFeed, driver: PinDriver, cycles: CycleMonitor | None
    ) -> None:
        video = CompositeVideo()
        self._receiver = Receiver(video, feed, np.random.default_rng(settings().get("seed", 1)))
        self._detector = Detector(video.standard)
        self._comparator = Comparator()
        self._cycles = max(1, round(EXCHANGE_S * settings()["clock_hz"]))
        self.exchange_s = self._cycles / settings()["clock_hz"]
        self.driver = driver
        self.cycles = cycles
        self.antenna = ChangeMonitor(dut.ant, antenna_number)
        self.p1_v: list[float] = []
        self.p2: list[int] = []

    @classmethod
    async def start(
        cls, dut: Dut, snr_db: ArrayLike, starts_s: ArrayLike = (0.0,), *, four: int = 1
    ) -> "AnalogLoop":
        """Begin on antenna 1, with the levels of a `LevelFeed`.

        A design with test points is reset, and checked on every cycle. One without needs only
        `clk`, `noisy`, `four` and `ant`; it starts from power-up, so run one test to a launch.
        """
        cycles = None
        if hasattr(dut, "p14"):
            model = StabilizerModel(Timing.from_settings())
            driver, cycles = await harness.start(dut, model, four=four)
        else:
            driver = PinDriver(dut, settings()["clock_hz"])
            await driver.start(noisy=0, four=four)
        loop = cls(dut, LevelFeed(snr_db, starts_s), driver, cycles)
        assert loop.antenna.value == 1, "the design did not start on antenna 1"
        return loop

    async def run_until(self, time_s: float) -> None:
        while len(self.p2) < round(time_s / self.exchange_s):
            end = round((len(self.p2) + 1) * self.exchange_s * SAMPLE_RATE_HZ)
            count = end - self._receiver.state.position
            p1 = self._detector.process(self._receiver.render(count, self.antenna.value - 1))
            self.p1_v.append(float(p1[-1]))
            self.p2.append(int(self._comparator.process(p1)[-1]))
            await self.driver.hold(self._cycles, noisy=self.p2[-1])

    def p2_between(self, start_s: float, end_s: float) -> list[int]:
        return self.p2[round(start_s / self.exchange_s) : round(end_s / self.exchange_s)]
