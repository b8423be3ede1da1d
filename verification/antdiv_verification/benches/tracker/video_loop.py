"""The analog half of the tracker's closed loop: switch, receiver and ADC, a sample to a cycle."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from antdiv_models.frontends.adc import Adc
from antdiv_models.radio.feed import LevelFeed
from antdiv_models.receivers.ideal import Receiver
from antdiv_models.video.composite import CompositeVideo
from antdiv_models.video.standards import Standard

from ..common.monitors import antenna_number
from .lockstep import Lockstep
from .raster import line_samples

# Enough for the slicer to find the tip, and the finder its eight lines.
LEAD_LINES = 15


class VideoLoop:
    """Starts shortly before the second field's sync, and counts lines from that sync.

    `snr_db` has a row of antenna levels for each of `from_lines`. The lists gain what happens
    while the design is locked, with times as true sample numbers.
    """

    def __init__(
        self,
        bench: Lockstep,
        standard: Standard,
        snr_db: ArrayLike,
        from_lines: Sequence[float] = (-LEAD_LINES,),
    ) -> None:
        self._bench, self._standard = bench, standard
        self._origin = standard.field_sync[1] // 2
        feed = LevelFeed(snr_db, np.add(from_lines, self._origin) * standard.line_s)
        video = CompositeVideo(standard, teletext=True)
        self._receiver = Receiver(video, feed, np.random.default_rng(1))
        self._receiver.state = self._receiver.state._replace(position=self.sample(-LEAD_LINES))
        self._adc = Adc()
        self.switches: list[int] = []
        self.ports: list[int] = []
        self.line_starts: list[int] = []
        self.readings_db: list[float] = []

    @property
    def port(self) -> int:
        return antenna_number(self._bench.seen["ant"]) - 1

    def sample(self, line: float) -> int:
        return round((self._origin + line) * line_samples(self._standard))

    async def run_until(self, line: float) -> None:
        """Render ahead on the bet that the pins will hold, and rewind if they move."""
        receiver, adc = self._receiver, self._adc
        while (ahead := min(self.sample(line) - receiver.state.position, 1024)) > 0:
            before, port = (receiver.state, adc.state), self.port
            for used, code in enumerate(adc.process(receiver.render(ahead, port)).tolist(), 1):
                await self._bench.hold(1, adc=code)
                self._note(before[0].position + used - 1)
                if self.port != port:
                    receiver.state, adc.state = before
                    adc.process(receiver.render(used, port))
                    if self._bench.seen["locked"]:
                        self.switches.append(receiver.state.position)
                        self.ports.append(self.port)
                    break

    def _note(self, sample: int) -> None:
        seen = self._bench.seen
        if seen["line_start"] and seen["locked"]:
            self.line_starts.append(sample)
        if seen["snr_valid"] and seen["locked"]:
            self.readings_db.append(seen["snr"] / 4)
