"""What the classic should do, from the chips' tables and the stated latencies."""

from collections import deque
from dataclasses import dataclass

from .. import settings
from ..common.monitors import Sample

SYNCHRONISER_CYCLES = 2
# From the comparator to `ant`: the synchroniser, then the gate, counter and output registers.
LATENCY_CYCLES = SYNCHRONISER_CYCLES + 3

# The 4520's table, with reset low: (clock before, after), (enable before, after), counts
COUNTER_TABLE = {
    ((0, 1), (1, 1)): True,
    ((0, 0), (1, 0)): True,
    ((1, 0), (0, 0)): False,
    ((1, 0), (1, 1)): False,
    ((0, 0), (0, 1)): False,
    ((1, 1), (0, 1)): False,
    ((0, 1), (0, 0)): False,
    ((1, 1), (1, 0)): False,
}


@dataclass(frozen=True)
class Timing:
    """The hold-off, its release and half a step period, in cycles."""

    full: int
    release: int
    half: int

    @classmethod
    def from_settings(cls) -> "Timing":
        """Work them out from the design's parameters. The defaults are the specified ones."""
        given = settings()
        clock_hz, step_hz = given["clock_hz"], given.get("step_hz", 10.0)
        full = round(given.get("holdoff_s", 0.1) * clock_hz)
        release = round(given.get("release_s", 0.25 / step_hz) * clock_hz)
        return cls(full, min(full, max(release, 1)), round(clock_hz / step_hz / 2))


class CounterModel:
    """The table does not say what happens if both pins change at once, and nor does this."""

    inputs = ("clock", "enable", "reset")

    def reset(self) -> None:
        self._count = 0
        self._before: Sample | None = None

    def outputs(self) -> Sample:
        return {"q": self._count % 16}

    def clock(self, pins: Sample) -> None:
        before, self._before = self._before or pins, pins
        clock, enable = ((before[name], pins[name]) for name in ("clock", "enable"))
        if pins["reset"]:
            self._count = 0
        elif clock[0] != clock[1] or enable[0] != enable[1]:
            self._count += COUNTER_TABLE[clock, enable]


class HoldOffModel:
    inputs = ("noisy",)

    def __init__(self, timing: Timing) -> None:
        self._timing = timing

    def reset(self) -> None:
        self.charge = 0
        self.gate = 0

    def outputs(self) -> Sample:
        return {"gate": self.gate}

    def clock(self, pins: Sample) -> None:
        full, release = self._timing.full, self._timing.release
        if full:
            threshold = full - release + 1 if self.gate else full
            self.gate = int(self.charge >= threshold)
        else:
            self.gate = pins["noisy"]
        self.charge = min(self.charge + 1, full) if pins["noisy"] else max(self.charge - 1, 0)


class StepClockModel:
    """The output is a function of how long the astable has run."""

    inputs = ("gate", "pause")

    def __init__(self, timing: Timing) -> None:
        self._half = timing.half

    def reset(self) -> None:
        self._run = 0

    @property
    def high(self) -> int:
        return self._run // self._half % 2

    @property
    def rise_is_due(self) -> bool:
        return self._run % (2 * self._half) == self._half - 1

    def outputs(self) -> Sample:
        return {"clock": self.high}

    def clock(self, pins: Sample) -> None:
        if not pins["gate"]:
            self._run = 0
        elif not (pins["pause"] and self.rise_is_due):
            self._run += 1


class StabilizerModel:
    """The whole controller, with every test point."""

    inputs = ("noisy", "four")

    def __init__(self, timing: Timing) -> None:
        self.timing = timing
        self.holdoff = HoldOffModel(timing)
        self.step_clock = StepClockModel(timing)

    def reset(self) -> None:
        self.holdoff.reset()
        self.step_clock.reset()
        self._pins = deque([{"noisy": 0, "four": 0}] * SYNCHRONISER_CYCLES, SYNCHRONISER_CYCLES)
        self._was_high = self._wanted = self._in_use = 0
        self.cycles_since_reset = 0

    @property
    def seen(self) -> Sample:
        """The inputs that have come through the synchronisers."""
        return self._pins[0]

    def outputs(self) -> Sample:
        choice = self._wanted if self._allowed() else 0
        points = {"p3": self.holdoff.gate, "p4": self.step_clock.high}
        points |= {"p5": choice % 2, "p6": choice // 2}
        for index in range(4):
            points[f"p{7 + index}"] = int(index != choice)
            points[f"p{11 + index}"] = int(index == self._in_use)
        return points | {"ant": 2**self._in_use}

    def clock(self, pins: Sample) -> None:
        stepped = self.step_clock.high > self._was_high
        if self._allowed():
            self._in_use, self._wanted = self._wanted, (self._wanted + stepped) % 4
        else:
            self._in_use = self._wanted = 0
        self._was_high = self.step_clock.high
        self.step_clock.clock({"gate": self.holdoff.gate, "pause": 1 - self.seen["noisy"]})
        self.holdoff.clock(self.seen)
        self._pins.append(pins)
        self.cycles_since_reset += 1

    def _allowed(self) -> bool:
        return self._wanted < (4 if self.seen["four"] else 2)
