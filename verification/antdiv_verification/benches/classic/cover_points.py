"""The situations that random stimulus must reach.

The hold-off's charge is not on a pin, so it comes from the reference model. The scoreboard holds
that model to the design on every cycle.
"""

from typing import NamedTuple

from cocotb_coverage.coverage import CoverCross, CoverPoint

from ..common.monitors import Sample, antenna_number
from .reference import SYNCHRONISER_CYCLES, StabilizerModel

PHASES = ["idle", "charging", "draining", "clock low", "clock high", "step waiting"]
MODES = ["two", "four"]
TRANSITIONS = [
    *[("four", old, old % 4 + 1) for old in (1, 2, 3, 4)],
    *[("two", 1, 2), ("two", 2, 1), ("two", 3, 1), ("two", 4, 1)],
]
HOLDOFF_EDGES = [
    "snow ends one short of full",
    "snow ends at full",
    "snow goes on at full",
    "snow returns one short of the release",
    "snow returns at the release",
    "snow returns before empty",
    "empties",
]


class Situation(NamedTuple):
    antenna: int
    mode: str
    gate: int
    phase: str
    reset: int
    mode_change: str | None
    transition: tuple[str, int, int] | None
    holdoff_edge: str | None


def _point(field: str, bins: list) -> CoverPoint:
    return CoverPoint(f"classic.{field}", xf=lambda seen: getattr(seen, field), bins=bins)


def _cross(*fields: str) -> CoverCross:
    return CoverCross("classic." + "_x_".join(fields), [f"classic.{field}" for field in fields])


@_point("antenna", [1, 2, 3, 4])
@_point("mode", MODES)
@_point("gate", [0, 1])
@_point("phase", PHASES)
@_point("reset", [1])
@_point("mode_change", [f"to {mode}" for mode in MODES])
@_point("transition", TRANSITIONS)
@_point("holdoff_edge", HOLDOFF_EDGES)
@_cross("antenna", "mode", "gate")
@_cross("reset", "phase")
@_cross("reset", "antenna")
@_cross("mode_change", "phase")
@_cross("mode_change", "antenna")
def _record(seen: Situation) -> None:
    """The decorators do the counting."""


def phase(model: StabilizerModel) -> str:
    noisy = model.seen["noisy"]
    if not model.holdoff.gate:
        return "charging" if noisy else "draining" if model.holdoff.charge else "idle"
    if model.step_clock.rise_is_due and not noisy:
        return "step waiting"
    return "clock high" if model.step_clock.high else "clock low"


class Collector:
    """A monitor's listener. It must hear each sample before the scoreboard advances the model."""

    def __init__(self, model: StabilizerModel) -> None:
        self._model = model
        self._before: Situation | None = None
        self._was_noisy = 0

    def sample(self, pins: Sample) -> None:
        before, seen = self._before, self._model.seen
        antenna, mode = antenna_number(pins["ant"]), MODES[seen["four"]]
        mode_change = transition = None
        if before and before.mode != mode:
            mode_change = f"to {mode}"
        if before and before.antenna != antenna:
            transition = (before.mode, before.antenna, antenna)
        edge = self._holdoff_edge(seen["noisy"])
        now = Situation(
            antenna,
            mode,
            pins["p3"],
            phase(self._model),
            pins["rst"],
            mode_change,
            transition,
            edge,
        )
        _record(now)
        # What a reset changes is no transition, and nor is the synchronisers' filling after it.
        restarted = self._model.cycles_since_reset < SYNCHRONISER_CYCLES or pins["rst"]
        self._before = None if restarted else now
        self._was_noisy = 0 if pins["rst"] else seen["noisy"]

    def _holdoff_edge(self, noisy: int) -> str | None:
        charge, gate = self._model.holdoff.charge, self._model.holdoff.gate
        full, release = self._model.timing.full, self._model.timing.release
        ends, returns = noisy < self._was_noisy, noisy > self._was_noisy
        conditions = [
            ends and not gate and charge == full - 1,
            ends and not gate and charge == full,
            noisy and charge == full,
            returns and gate and charge == full - release + 1,
            returns and gate and charge == full - release,
            returns and not gate and charge > 0,
            not noisy and charge == 1,
        ]
        return next(
            (edge for edge, met in zip(HOLDOFF_EDGES, conditions, strict=True) if met), None
        )
