"""Recognises line sync, and the standard, from nothing."""

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

RUN = 8
SHORTEST, LONGEST = 744, 787
# Eight lines take 6144 samples (625 lines) or 6101 (525). Counted modulo 128 from this start,
# the two fall either side of zero, so the top bit tells them apart.
_SPAN_START = 21


class LineFinder(wiring.Component):
    """Pulses `found`, one cycle after `sync` rises, when it has done so a line apart eight times.

    `is_525` is valid with `found`.
    """

    sync: In(1)
    found: Out(1)
    is_525: Out(1)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        last_sync = Signal()
        since = Signal(range(LONGEST + 1), init=LONGEST)
        due = Signal()
        run = Signal(range(RUN))
        span = Signal(7)

        m.d.sync += [last_sync.eq(self.sync), span.eq(span + 1), self.found.eq(0)]
        with m.If(self.sync & ~last_sync):
            m.d.sync += [since.eq(1), due.eq(0), run.eq(run + 1)]
            with m.If(~due | (run == RUN - 1)):
                m.d.sync += [
                    self.found.eq(due),
                    self.is_525.eq(span[-1]),
                    run.eq(0),
                    span.eq(_SPAN_START + 1),
                ]
        with m.Elif(since == LONGEST):
            m.d.sync += due.eq(0)
        with m.Else():
            m.d.sync += since.eq(since + 1)
            with m.If(since == SHORTEST - 1):
                m.d.sync += due.eq(1)
        return m
