"""The field oscillator."""

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

# Lines are numbered so that field sync, with one line to spare either side, comes first.
SECOND_BROAD = 5
GUARDED = 11
# Every other line, so that each probe has a fresh reading of the home antenna to compare with.
PROBE_LINES = (12, 14, 16, 18)
FIRST_TRIAL = 20
COAST_FIELDS = 8


class FieldCounter(wiring.Component):
    """Numbers the lines of a field, and says what the policy may do on each.

    `next_line` starts a line. Two `broad` lines in a row, as told at `judge`, are field sync:
    they raise `locked`, and set the count if they are expected or the last were missed. `locked`
    falls on `unlock`, or after eight fields without them. While `guard` is high the switch must
    not move. On a `probe` line it may visit `probe_port` during blanking, and with `may_try` it
    may leave for the whole line. All of these are low after reset.
    """

    next_line: In(1)
    judge: In(1)
    broad: In(1)
    is_525: In(1)
    unlock: In(1)
    locked: Out(1)
    guard: Out(1)
    probe: Out(1)
    probe_port: Out(2)
    may_try: Out(1)

    def __init__(self) -> None:
        super().__init__()
        self._line = Signal(9, name="line")
        self._age = Signal(range(COAST_FIELDS), name="age")

    def elaborate(self, platform: object) -> Module:
        m = Module()
        line, age = self._line, self._age
        odd, was_broad = Signal(), Signal()
        # Fields of 312 and 313 lines (or 262 and 263) in turn stay within a line of the truth.
        last = line == Mux(self.is_525, Mux(odd, 262, 261), Mux(odd, 312, 311))

        m.d.comb += [
            self.guard.eq(self.locked & (line < GUARDED)),
            self.probe.eq(self.locked & line.matches(*PROBE_LINES)),
            self.probe_port.eq(line >> 1),
            self.may_try.eq(self.locked & (line >= FIRST_TRIAL) & ~last),
        ]

        with m.If(self.judge):
            m.d.sync += was_broad.eq(self.broad)
        believed = ~self.locked | (age > 1) | ((age == 1) & self.guard)
        with m.If(self.unlock):
            m.d.sync += self.locked.eq(0)
        with m.Elif(self.judge & self.broad & was_broad & believed):
            m.d.sync += [self.locked.eq(1), line.eq(SECOND_BROAD), age.eq(0)]
        with m.Elif(self.next_line & self.locked):
            m.d.sync += line.eq(line + 1)
            with m.If(last):
                m.d.sync += [line.eq(0), odd.eq(~odd), age.eq(age + 1)]
                m.d.sync += self.locked.eq(age != COAST_FIELDS - 1)
        return m
