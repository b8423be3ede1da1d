"""The analog half of a tracker's closed loop: switch, receiver and ADC, a sample to a cycle."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from antdiv_models.frontends.adc import LATENCY, Adc
from antdiv_models.radio.feed import LevelFeed
from antdiv_models.radio.switch import Switch
from antdiv_models.receivers.fm import FmReceiver
from antdiv_models.receivers.vision import VisionReceiver
from antdiv_models.video.composite import CompositeVideo
from antdiv_models.video.standards import SAMPLE_RATE_HZ, Standard

from ..common.drivers import Dut
from ..common.monitors import antenna_number
from .pins import Pins
from .raster import harmless, line_samples, sync_offset

# Enough for the slicer to find the tip, and the finder its twelve lines.
LEAD_LINES = 24


class VideoLoop:
    """Starts shortly before the second field's sync, and counts lines from that sync.

    `snr_db` has a row of antenna levels for each of `from_lines`. The lists gain what happens
    while the design is locked, with times as true sample numbers.
    """

    def __init__(
        self,
        pins: Pins,
        receiver: type[VisionReceiver] | type[FmReceiver],
        standard: Standard,
        snr_db: ArrayLike,
        from_lines: Sequence[float] = (-LEAD_LINES,),
        switch: Switch | None = None,
    ) -> None:
        self.pins, self._standard = pins, standard
        self._origin = standard.field_sync[1] // 2
        feed = LevelFeed(snr_db, np.add(from_lines, self._origin) * standard.line_s, switch)
        video = CompositeVideo(standard, teletext=True)
        self._receiver = receiver(video, feed, np.random.default_rng(1))
        self._receiver.state = self._receiver.state._replace(position=self.sample(-LEAD_LINES))
        self._adc = Adc()
        self.switches: list[int] = []
        self.ports: list[int] = []
        self.line_starts: list[int] = []
        self.readings: list[tuple[int, float]] = []  # the port, and its decibels

    @staticmethod
    async def pins_on(dut: Dut, port: int) -> Pins:
        pins = await Pins.start(dut, "adc enable")
        await pins.hold(4, enable=1 << port)
        await pins.hold(1, enable=0b1111)
        return pins

    @property
    def port(self) -> int:
        return antenna_number(self.pins["ant"]) - 1

    def sample(self, line: float) -> int:
        return round((self._origin + line) * line_samples(self._standard))

    async def run_until(self, line: float) -> None:
        """Render ahead on the bet that the pins will hold, and rewind if they move."""
        receiver, adc = self._receiver, self._adc
        while (ahead := min(self.sample(line) - receiver.state.position, 1024)) > 0:
            before, port = (receiver.state, adc.state), self.port
            for used, code in enumerate(adc.process(receiver.render(ahead, port)).tolist(), 1):
                await self.pins.hold(1, adc=code)
                self._note(before[0].position + used - 1)
                if self.port != port:
                    receiver.state, adc.state = before
                    adc.process(receiver.render(used, port))
                    if self.pins["locked"]:
                        self.switches.append(receiver.state.position)
                        self.ports.append(self.port)
                    break

    def assert_in_step(self, *switch_points: int) -> None:
        """The finder's phase is rough, and the flywheel has had few lines to improve on it.

        `switch_points` are the cycles from `line_start` at which `ant` may have changed.
        """
        moves = [at - 1 for at in self.switches if at < self.line_starts[-1]]
        offsets = {min((at - start for start in self.line_starts), key=abs) for at in moves}
        assert offsets
        assert offsets <= set(switch_points)
        late = LATENCY + self._receiver.delay_s * SAMPLE_RATE_HZ
        errors = np.abs(sync_offset(self._standard, self.line_starts) - late)
        assert errors.max() <= 8
        assert errors[8:].max() <= 3
        assert harmless(self._standard, self.switches, self._receiver.feed.switch.settle_s).all()

    def _note(self, sample: int) -> None:
        pins = self.pins
        if pins["line_start"] and pins["locked"]:
            self.line_starts.append(sample)
        if pins["snr_valid"] and pins.of("locked overload") == (1, 0):
            self.readings.append((pins["snr_port"], pins["snr"] / 4))
