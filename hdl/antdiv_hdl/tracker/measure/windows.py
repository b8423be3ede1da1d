"""The sums over line blanking that make a reading, and the cycle on which each step is taken.

A window is a range of samples from sync's leading edge. All of them hold for line sync from 3.8
to 5.9 µs wide, and none holds picture, teletext or a test line.
"""

import enum
from collections.abc import Sequence
from typing import NamedTuple

from amaranth.lib import data

from ..units import PORCH_END, SYNC_AT, TIP

RECORDED = range(-20, PORCH_END)
# Sync is this share of the carrier at blanking: 0.316 with 625 lines and 0.333 with 525.
SYNC_SHARE = 5 / 16


class Sum(enum.IntEnum):
    """In the order in which they are made."""

    LATE = 1
    VERY_LATE = 2
    NOT_VERY_EARLY = 3
    NO_EDGE = 4
    NOT_FALLEN = 5
    TURNING = 6
    AMPLITUDE = 7


class Term(NamedTuple):
    """`weight` times a window's sum, on this line or on the last steady one."""

    weight: int
    window: range
    steady: bool = False


# Keep all 16 bits in use. With 15, Yosys drops some of the last block RAM's contents on iCE40.
STEP = data.StructLayout(
    {"record": 1, "tip": 1, "address": 7, "steady": 1, "add": 1, "negate": 1, "ends": 3, "last": 1}
)


def sums() -> dict[Sum, list[Term]]:
    """Each sum but the last two stands for the statement of its name, true when it is negative."""

    def before(stop: int, count: int) -> range:
        return range(stop - count, stop)

    def bend(middle: int) -> list[Term]:
        """Zero for an edge at `middle`, whatever the levels either side, which a ghost moves."""
        return [Term(w, before(middle + stop, 8)) for w, stop in ((-1, -4), (2, 4), (-1, 12))]

    front, fallen = before(-4, 8), before(12, 8)
    late_porch = before(PORCH_END, round(SYNC_SHARE * len(TIP)))
    return {
        Sum.LATE: bend(0),
        Sum.VERY_LATE: bend(-2),
        Sum.NOT_VERY_EARLY: bend(2),
        # The fall from the front porch is under a quarter of sync.
        Sum.NO_EDGE: [
            *(Term(2, front), Term(-2, fallen)),
            *(Term(-1, before(PORCH_END, 4)), Term(1, before(TIP.stop, 4))),
        ],
        # Just after the edge, the video is still nearer to blanking than to sync.
        Sum.NOT_FALLEN: [
            *(Term(1, before(PORCH_END, 8)), Term(1, before(TIP.stop, 8))),
            Term(-2, fallen),
        ],
        Sum.TURNING: [Term(1, before(PORCH_END - 10, 10)), Term(-1, before(PORCH_END, 10))],
        # After a switch the receiver's loop is still turning during sync, but has all but settled
        # by the late porch. The AGC has not moved, so that level says how the carrier has changed.
        Sum.AMPLITUDE: [
            *(Term(2, before(PORCH_END, len(TIP) // 2), True), Term(-1, TIP, True)),
            *(Term(1, late_porch, True), Term(-1, late_porch)),
        ],
    }


def schedule() -> Sequence[dict[str, int]]:
    """Return a `STEP` for each position in the line, which takes effect a cycle later."""
    table: list[dict[str, int]] = [{} for _ in range(SYNC_AT + PORCH_END)]
    for sample in RECORDED:
        table[SYNC_AT + sample - 1] |= {"record": 1, "address": sample % len(RECORDED)}
    for sample in TIP:
        table[SYNC_AT + sample] |= {"tip": 1}  # a sample's roughness is a cycle behind it
    for name, terms in sums().items():
        for weight, window, steady in terms:
            step = {"add": 1, "negate": int(weight < 0), "steady": int(steady)}
            table += [step | {"address": at % len(RECORDED)} for at in [*window] * abs(weight)]
        table.append({"ends": name, "last": int(name == Sum.AMPLITUDE)})
    return table
