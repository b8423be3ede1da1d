"""What a viewer gets: damaged lines, and the sound's S/N."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antdiv_models.jit import frame_kernel
from antdiv_models.radio.feed import Feed, LevelFeed
from antdiv_models.radio.switch import NO_SWITCH
from antdiv_models.receivers.ideal import Receiver
from antdiv_models.receivers.noise import PAGE
from antdiv_models.receivers.sound import AUDIO_RATE_HZ, SoundCarrier, SoundDemodulator
from antdiv_models.receivers.superhet import Superhet
from antdiv_models.video.composite import read_loop
from antdiv_models.video.standards import SAMPLE_RATE_HZ, Samples, Standard

PICTURE_SHARE = 0.94
DAMAGE = 0.1  # of blanking-to-white, rms
_PORCH_GUARD_S = 0.5e-6
_LONGEST_LINE = 1024
_MARGIN, _WARMING = 2048, 256

Ints = NDArray[np.int64]


def picture_s(standard: Standard) -> tuple[float, float]:
    """Return the start and width of what a set shows of a line, from sync's leading edge."""
    hidden_s = standard.active_s * (1 - PICTURE_SHARE) / 2
    return standard.active_start_s + hidden_s, standard.active_s * PICTURE_SHARE


def clean_video(receiver: Receiver | Superhet) -> Samples:
    """Return a colour sequence from a noiseless, unfaded reception, and the start of the next."""
    standard = receiver.standard
    length = round(standard.colour_frames * SAMPLE_RATE_HZ / standard.frame_hz)
    twin = receiver.fed_by(LevelFeed([50.0], switch=NO_SWITCH), noisy=False)
    twin.state = twin.state._replace(position=length - 2 * PAGE)
    twin.render(2 * PAGE, 0)
    return twin.render(length + _LONGEST_LINE, 0)


class DamageMeter:
    """Compares consecutive blocks of a receiver's video with `clean`, line by line."""

    def __init__(self, receiver: Receiver | Superhet, clean: Samples) -> None:
        self._standard = standard = receiver.standard
        self._clean, self._tail = clean, np.zeros(_LONGEST_LINE, np.float32)
        start_s, width_s = picture_s(standard)
        porch_s = standard.burst_start_s, standard.active_start_s - _PORCH_GUARD_S
        self._marks = np.rint(
            (np.array([*porch_s, start_s, start_s + width_s]) + receiver.delay_s) * SAMPLE_RATE_HZ
        ).astype(np.int64)

    def add(self, start: int, video: Samples) -> tuple[Ints, NDArray[np.bool_]]:
        """Return the middle of each visible line that ends in `video`, and whether it is damaged.

        The middle is a sample number at the transmitter.
        """
        standard, marks = self._standard, self._marks
        period = standard.line_s * SAMPLE_RATE_HZ
        line = np.arange(int(start / period) - 2, int((start + len(video)) / period) + 1)
        edges = np.rint(line * period).astype(np.int64)
        ends = edges + marks[-1] - start
        ours = standard.is_visible(line) & (ends > 0) & (ends <= len(video)) & (line >= 0)
        joint = np.concatenate([self._tail, video[:_LONGEST_LINE]])
        self._tail = np.concatenate([self._tail, video[-_LONGEST_LINE:]])[-_LONGEST_LINE:]
        squares = np.empty(ours.sum(), np.float32)
        _mean_squares(squares, video, joint, self._clean, edges[ours], start, marks)
        middle = (standard.active_start_s + standard.active_s / 2) * SAMPLE_RATE_HZ
        middles = np.rint(line[ours] * period + middle).astype(np.int64)
        return middles, squares > (DAMAGE * standard.white_v) ** 2


@frame_kernel
def _mean_squares(
    squares: Samples,
    video: Samples,
    joint: Samples,
    clean: Samples,
    edges: Ints,
    start: int,
    marks: Ints,
) -> None:
    for line in range(len(edges)):
        at = edges[line] - start
        got = video[at:] if at >= 0 else joint[_LONGEST_LINE + at :]
        wanted = clean[edges[line] % (len(clean) - _LONGEST_LINE) :]
        clamp = total = np.float32(0)
        for i in range(marks[0], marks[1]):
            clamp += got[i] - wanted[i]
        clamp /= np.float32(marks[1] - marks[0])
        got, wanted = got[marks[2] :], wanted[marks[2] :]
        for i in range(marks[3] - marks[2]):
            error = got[i] - wanted[i] - clamp
            total += error * error
        squares[line] = total / (marks[3] - marks[2])


class SoundMeter:
    """The test tone's power over that of all that is heard in silence, from sample `first` on."""

    def __init__(self, carrier: SoundCarrier, first: int) -> None:
        self._demodulator = SoundDemodulator(carrier)
        self._tone = carrier.test_deviation_hz**2 / 2
        self._unheard = round(first * AUDIO_RATE_HZ / SAMPLE_RATE_HZ)
        self._energy, self._samples = 0.0, 0

    def add(self, sound: Samples) -> None:
        audio = self._demodulator.process(sound)
        heard, self._unheard = audio[self._unheard :], max(self._unheard - len(audio), 0)
        self._energy += float(np.square(heard).sum())
        self._samples += len(heard)

    @property
    def snr_db(self) -> float:
        # Rounded, as the order of the sum depends on the size of the blocks.
        return round(10 * math.log10(self._tone * self._samples / max(self._energy, 1e-9)), 4)


class FixedAntenna:
    """The video from port 1 of `feed`, for a `DamageMeter`.

    The receiver runs only where noise, ghosts and the AGC's lag could together make half the error
    that damages a line, and until the AGC has recovered. Elsewhere `clean` stands in for it.
    """

    def __init__(self, receiver: Receiver | Superhet, feed: Feed, clean: Samples) -> None:
        self._receiver, self._clean = receiver.fed_by(feed), clean[:-_LONGEST_LINE]
        self._cold: Any = self._receiver.state
        self._until = 0

    def video(self, start: int, count: int) -> Samples:
        """Return consecutive blocks."""
        receiver, stop = self._receiver, start + count
        video = read_loop(self._clean, start, count).copy()
        for first, last in self._doubtful(start, stop):
            warming = 0
            if receiver.state.position != first:
                receiver.state, warming = self._cold._replace(position=first), _WARMING
            video[first - start + warming : last - start] = receiver.render(last - first, 0)[
                warming:
            ]
        return video

    def _doubtful(self, start: int, stop: int) -> list[list[int]]:
        receiver, tick = self._receiver, self._receiver.feed.tick
        ticks = np.arange(start // tick, (stop - 1) // tick + 2)
        paths = receiver.feed.gains(ticks)[:, 0]
        level = np.abs(paths.sum(axis=1)) + 1e-9
        weakest, lag = np.minimum(level[1:], level[:-1]), receiver.lag_s * SAMPLE_RATE_HZ
        noise = DAMAGE / 2 * 10 ** (receiver.quiet_db / 20)
        distortion = np.abs(np.diff(level)) * lag / tick + np.abs(paths[1:, 1:]).sum(axis=1)
        doubts = tick * ticks[:-1][np.hypot(noise, distortion) > DAMAGE / 2 * weakest]
        spans = [[start, self._until]]
        for at in doubts.tolist():
            if at - _MARGIN > spans[-1][1]:
                spans.append([max(at - _MARGIN, start), 0])
            self._until = spans[-1][1] = at + _MARGIN + round(4 * lag)
        return [[first, min(last, stop)] for first, last in spans if last > first]
