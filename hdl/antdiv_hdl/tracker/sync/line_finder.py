"""Recognises line sync, and its period, from nothing."""

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

RUN = 8
# Either standard's line, 1.5 % off, with a few samples to spare for noise.
SHORTEST, LONGEST = 744, 787
BASE = 736


class LineFinder(wiring.Component):
    """Pulses `found`, one cycle after `sync` rises, when it has done so a line apart eight times.

    With `found`, `period` is those lines' mean length beyond 736, in eighths of a sample.
    """

    sync: In(1)
    found: Out(1)
    period: Out(9)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        last_sync = Signal()
        since = Signal(range(LONGEST + 1), init=LONGEST)
        due = Signal()
        run = Signal(range(RUN))
        restart = Signal()

        m.d.sync += [last_sync.eq(self.sync), self.found.eq(0), restart.eq(0)]
        # The count wraps, and starts where eight lines of BASE would bring it round to zero.
        with m.If(restart):
            m.d.sync += self.period.eq((1 - RUN * BASE) % 2 ** len(self.period))
        with m.Else():
            m.d.sync += self.period.eq(self.period + 1)

        with m.If(self.sync & ~last_sync):
            m.d.sync += [since.eq(1), due.eq(0), run.eq(run + 1)]
            with m.If(~due | (run == RUN - 1)):
                m.d.sync += [self.found.eq(due), run.eq(0), restart.eq(1)]
        with m.Elif(since == LONGEST):
            m.d.sync += due.eq(0)
        with m.Else():
            m.d.sync += since.eq(since + 1)
            with m.If(since == SHORTEST - 1):
                m.d.sync += due.eq(1)
        return m
