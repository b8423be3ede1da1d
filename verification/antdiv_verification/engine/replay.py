"""Logged levels through the closed loop."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from antdiv_models.channel import LEAD_IN_S
from antdiv_models.feed import TICK, LevelFeed
from antdiv_models.receiver import Agc, Receiver
from antdiv_models.standards import PAL, SAMPLE_RATE_HZ, SNOWY_DB
from antdiv_models.switch import PORTS
from antdiv_models.video import CompositeVideo

from .controller import named_controller
from .loop import ClosedLoop

# The 10 Hz classic has no use for a faster clock, and this one leaves only the analog side's cost.
_SLOW_CLOCK_HZ = 2000.0
_FRAME = round(SAMPLE_RATE_HZ / PAL.frame_hz)
# A stay on an antenna of about a line or less is one of the tracker's visits, not a choice.
_VISIT = 1000
# This far from the threshold, a level is clean or snowy to any of the controllers, all the time.
_CLEAR_DB = 3.0
# This close to a decision, noise can take seconds to tip it.
_MARGINAL_DB, _MARGINAL_FACTOR = 0.75, 6
# After this many windows without an exact repeat, the last one stands for the rest.
_PATIENCE = 8

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


@dataclass(frozen=True)
class Replay:
    """`ports` is the one in use at the end of each row.

    `exact` is false if the controller moved at random in a stretch that was shortened, so that
    part of `switches` is an extrapolation.
    """

    ports: Ints
    switches: int
    played_s: float
    exact: bool


def settling_s(controller: str, antennas: int) -> float:
    """Return a dwell that covers the hold-off, a visit to every port, and a marginal level."""
    return 0.3 + 0.1 * (2 if antennas == 2 else PORTS) if controller == "classic" else 0.08


def replay(
    snr_db: Floats,
    durations_s: Floats,
    controller: str,
    *,
    shorten: bool = True,
    report: Callable[[float], None] = lambda share: None,
) -> Replay:
    """Play each row of `snr_db` for its duration.

    A steady stretch is played until the controller does the same in two windows running. It would
    go on repeating itself, so whole windows are then skipped, and their switches added.
    """
    player = _Player(snr_db, durations_s, controller)
    while (row := player.row) < len(snr_db):
        report(row / len(snr_db))
        stop = player.steady_until()
        window = player.window()
        for played in range(1, (stop - player.position) // window if shorten else 0):
            player.play_to(player.position + window)
            report(player.row / len(snr_db))
            if player.row != row and player.steady_until(row) != stop:
                break
            if played >= 2 and player.skip_toward(stop, window, force=played >= _PATIENCE):
                break
        else:
            player.play_to(
                stop if stop - player.position < 2 * window else player.position + window
            )
    return player.result()


class _Player:
    def __init__(self, snr_db: Floats, durations_s: Floats, controller: str) -> None:
        self._snr_db, self._name = snr_db, controller
        ends_s = LEAD_IN_S + np.cumsum(durations_s)
        # The feed starts toward the next row's levels a tick early.
        self._ends = np.rint(ends_s * SAMPLE_RATE_HZ).astype(np.int64) - 2 * TICK
        feed = LevelFeed(snr_db, ends_s - durations_s)
        # A log's levels may lie any distance above its threshold.
        agc = Agc(strongest_db=max(float(snr_db.max()), 0) + 20)
        receiver = Receiver(CompositeVideo(), feed, np.random.default_rng(0), agc)
        clock_hz = _SLOW_CLOCK_HZ if controller == "classic" else SAMPLE_RATE_HZ
        ports = range(snr_db.shape[1])
        self._loop = ClosedLoop(receiver, named_controller(controller, PAL, ports, clock_hz))
        self._ports = np.zeros(len(snr_db), np.int64)
        self._moves: list[tuple[int, int]] = [(0, 0)]  # the recent ones, as (sample, port)
        self._pins = (0, 0)
        self._switches = self._played = 0
        self._exact = True

    @property
    def position(self) -> int:
        return self._loop.receiver.state.position

    @property
    def row(self) -> int:
        return int(np.searchsorted(self._ends, self.position, side="right"))

    def window(self) -> int:
        """Return whole frames, which for the classic are also whole rounds of the antennas."""
        frames = 10 if self._name == "classic" else 2
        marginal = np.abs(self._snr_db[self.row] - SNOWY_DB) < _MARGINAL_DB
        return _FRAME * frames * (_MARGINAL_FACTOR if marginal.any() else 1)

    def steady_until(self, row: int | None = None) -> int:
        """Return the end of the rows, from this one, that are all alike to the controller."""
        row = self.row if row is None else row
        first, port = self._snr_db[row], self._moves[-1][1]
        tests: list[Callable[[Floats], NDArray[np.bool_]]] = []
        if port < len(first) and self._name == "tracker":
            tests.append(lambda rows: np.sort(rows)[:, -2] + _MARGINAL_DB < rows[:, port])
            tests.append(
                lambda rows: rows[:, port] >= np.maximum(rows.max(1), SNOWY_DB + _CLEAR_DB)
            )
        elif port < len(first):
            tests.append(lambda rows: rows[:, port] >= SNOWY_DB + _CLEAR_DB)
        if self._name != "tracker":
            tests.append(lambda rows: rows.max(axis=1) <= SNOWY_DB - _CLEAR_DB)
        tests.append(lambda rows: np.all(rows == first, axis=1))
        alike = next(test for test in tests if test(first[None]))
        count = 16
        while alike(rows := self._snr_db[row : row + count]).all() and len(rows) == count:
            count *= 4
        return int(self._ends[row + np.argmin(np.append(alike(rows), False)) - 1])

    def play_to(self, stop: int) -> None:
        first_row = self.row
        while (count := min(stop - self.position, _FRAME)) > 0:
            block = self._loop.run(count)
            self._played += count
            changes = np.flatnonzero(np.diff(block.port, prepend=np.uint8(self._pins[1])))
            for at, port in [*zip(changes, block.port[changes], strict=True), (count, None)]:
                since, held = self._pins
                if block.start + at - since > _VISIT and held != self._moves[-1][1]:
                    self._moves.append((since, held))
                    self._switches += 1
                if port is not None:
                    self._pins = (block.start + int(at), int(port))
        self._note_rows(first_row, self._ends[first_row : self.row])
        horizon = self.position - 2 * 10 * _MARGINAL_FACTOR * _FRAME
        while len(self._moves) > 1 and self._moves[1][0] < horizon:
            del self._moves[0]

    def skip_toward(self, stop: int, window: int, *, force: bool) -> bool:
        """Skip whole windows if the last two were the same, leaving one to play before `stop`."""
        now, first_row = self.position, self.row
        before, last = (
            [(at - start, port) for at, port in self._moves[1:] if start <= at < start + window]
            for start in (now - 2 * window, now - window)
        )
        if before != last:
            snowy = self._snr_db[first_row] < SNOWY_DB
            visited = [port for _, port in before + last]
            if not force or len({port >= len(snowy) or snowy[port] for port in visited}) > 1:
                return False
        if windows := max((stop - now) // window - 1, 0):
            self._exact &= before == last
            self._switches += windows * len(last)
            skipped, receiver = windows * window, self._loop.receiver
            state = receiver.state
            receiver.state = state._replace(
                position=now + skipped, switched_at=state.switched_at + skipped
            )
            self._note_rows(
                first_row, now - window + (self._ends[first_row : self.row] - now) % window
            )
            self._moves = [(at + skipped, port) for at, port in self._moves]
            self._pins = (self._pins[0] + skipped, self._pins[1])
        return True

    def _note_rows(self, first_row: int, samples: Ints) -> None:
        times, ports = np.array(self._moves).T
        moves = np.maximum(np.searchsorted(times, samples) - 1, 0)
        self._ports[first_row : first_row + len(samples)] = ports[moves]

    def result(self) -> Replay:
        return Replay(self._ports, self._switches, self._played / SAMPLE_RATE_HZ, self._exact)
