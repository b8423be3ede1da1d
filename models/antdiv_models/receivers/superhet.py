"""What the television and FM receivers share: a tuner, a detector behind it, and rewinding."""

import copy
from abc import ABC, abstractmethod
from typing import NamedTuple, Self

import numpy as np

from ..radio.feed import Feed
from ..video.standards import Samples, Standard
from .ideal import QUIET_DB
from .noise import PAGE
from .sound import SoundCarrier
from .tuner import FRAME, IfStrip, Planes, Tuner

_BATCH = 64  # frames; their IF signal stays in the processor's cache


class SuperhetState(NamedTuple):
    """All that changes. Assign an earlier one to rewind, or change `position` to seek.

    `earlier` holds the ports before `port`, each with how long before `switched_at` it was chosen.
    `memory` is the detector's at the start of the frame; empty means settled on what comes first.
    """

    position: int = 0
    port: int = 0
    switched_at: int = 0
    earlier: tuple[tuple[int, int], ...] = ()
    memory: bytes = b""


class Superhet(ABC):
    """Turns the selected antenna into composite video, in volts at 12 MS/s, `delay_s` late.

    The result does not depend on how it is cut into blocks. `sound` is the detector's output
    ahead of the sound trap. `lag_s` is how far the gain trails a fading signal, and above an S/N
    of `quiet_db` noise hardly shows.
    """

    sound_carrier: SoundCarrier | None
    lag_s: float
    quiet_db = QUIET_DB

    def __init__(self, standard: Standard, strip: IfStrip, feed: Feed, delay_s: float) -> None:
        self.standard, self.delay_s = standard, delay_s
        self._connect(Tuner(strip, feed))

    def fed_by(self, feed: Feed, *, noisy: bool = True) -> Self:
        """Return the same receiver, just switched on, behind another feed."""
        twin = copy.copy(self)
        twin._connect(Tuner(self._tuner.strip, feed, noisy=noisy))
        return twin

    def _connect(self, tuner: Tuner) -> None:
        self._tuner, self.feed, self.state = tuner, tuner.feed, SuperhetState()
        self._signal = np.empty((2, _BATCH * FRAME * tuner.strip.sent.oversampling), np.float32)

    def render(self, count: int, port: int) -> Samples:
        """Return the next `count` samples, with the switch on `port` (0 to 3)."""
        video = np.empty(count, np.float32)
        self.render_into(video, np.empty_like(video), port)
        return video

    def render_into(
        self, video: Samples, agc_ratio: Samples, port: int, sound: Samples | None = None
    ) -> None:
        """Like `render`. `agc_ratio` gets the signal's size over the size that the AGC aims at."""
        position, current, switched_at, earlier, memory = self.state
        start, stop = position - position % FRAME, position + len(video)
        moves = [*((switched_at - ago, was) for ago, was in earlier), (switched_at, current)]
        if not memory:
            moves, switched_at = [(position, port)], position
            memory = self._settled(start, port).astype(np.float32).tobytes()
        elif port != current:
            moves.append((switched_at := position, port))
        while len(moves) > 1 and moves[1][0] + self._tuner.transient <= start:
            del moves[0]

        frames = -((start - stop) // FRAME)
        trail = np.empty((frames + 1, len(memory) // 4), np.float32)
        trail[0] = np.frombuffer(memory, np.float32)
        table, done = np.array(moves), 0
        outputs = video, agc_ratio, video[:0] if sound is None else sound
        while done < frames:
            at = start + done * FRAME
            batch = min(frames - done, _BATCH, (PAGE - at % PAGE) // FRAME)
            self._tuner.tune(self._signal, at, batch, table)
            self._detect(self._signal, trail[done : done + batch + 1], outputs, at, position, port)
            done += batch
        earlier = tuple((switched_at - at, was) for at, was in moves[:-1])
        self._latest = start, trail, (port, switched_at, earlier)
        self.keep_until(stop)

    def keep_until(self, position: int) -> None:
        """Take back the latest render from sample number `position` on, which costs nothing."""
        start, trail, switch = self._latest
        self.state = SuperhetState(position, *switch, trail[(position - start) // FRAME].tobytes())

    @abstractmethod
    def _settled(self, start: int, port: int) -> np.ndarray:
        """Return the memory of a detector that has long been on `port`."""

    @abstractmethod
    def _detect(
        self,
        signal: Planes,
        trail: Samples,
        outputs: tuple[Samples, Samples, Samples],
        start: int,
        position: int,
        port: int,
    ) -> None:
        """Detect the frames from sample `start`, writing the memory after each to `trail`.

        The `outputs`, which are video, AGC ratio and sound, begin at sample `position`.
        """
