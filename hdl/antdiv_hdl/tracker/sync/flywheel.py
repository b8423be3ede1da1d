"""The line oscillator."""

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..units import SYNC_AT
from .line_finder import BASE

FRACTION = 11
FINE_STEP, COARSE_STEP = 0.5, 1.5
LEARNING_SHIFT, SETTLED_SHIFT = 6, 10
# How far into a line the slicer and the finder report its sync.
FOUND_AT = SYNC_AT + 24
# After any reading, and before the end of any line.
ADVANCE_AT = 704


def _fixed(samples: float) -> int:
    return round(samples * 2**FRACTION)


class Flywheel(wiring.Component):
    """Counts `position` along each line, and keeps counting when the signal is gone.

    `jump` puts it in step with the line finder, at that one's `jump_period`. Position 704 fixes
    the line's length, from 736 to 799 samples. With `steer` it also corrects: half a sample toward
    the video, or 1.5 if `far`, and 1/64 of that on the period, or 1/1024 once `settled`. `late`
    says that the flywheel is behind. `like_625` and `like_525` say that the period is within a
    sample of that standard's.
    """

    jump: In(1)
    jump_period: In(9)
    steer: In(1)
    late: In(1)
    far: In(1)
    settled: In(1)
    position: Out(10)
    like_625: Out(1)
    like_525: Out(1)

    def __init__(self) -> None:
        super().__init__()
        # Both are in samples beyond BASE.
        self._period = Signal(6 + FRACTION, init=_fixed(768 - BASE), name="period")
        self._length = Signal(6 + FRACTION, init=_fixed(768 - BASE), name="length")

    def elaborate(self, platform: object) -> Module:
        m = Module()
        period, length = self._period, self._length
        size = Mux(self.far, _fixed(COARSE_STEP), _fixed(FINE_STEP))
        step = Mux(self.steer, Mux(self.late, -size, size), 0)
        whole = period >> FRACTION
        m.d.comb += [
            self.like_625.eq(whole.matches(767 - BASE, 768 - BASE)),
            self.like_525.eq(whole.matches(762 - BASE, 763 - BASE)),
        ]

        with m.If(self.position == (length >> FRACTION) + (BASE - 1)):
            m.d.sync += self.position.eq(0)
        with m.Else():
            m.d.sync += self.position.eq(self.position + 1)

        with m.If(self.jump):
            m.d.sync += [self.position.eq(FOUND_AT), period.eq(self.jump_period << FRACTION - 3)]
        with m.Elif(self.position == ADVANCE_AT):
            # The fraction of a sample that the last line could not use carries over.
            m.d.sync += length.eq(length[:FRACTION] + period + step)
            # In proportion to the step, so that steps which cancel leave the period as it was.
            learnt = Mux(self.settled, step >> SETTLED_SHIFT, step >> LEARNING_SHIFT)
            m.d.sync += period.eq(period + learnt)
        return m
