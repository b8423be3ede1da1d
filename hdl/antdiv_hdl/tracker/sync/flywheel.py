"""The line oscillator."""

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..units import SYNC_AT

FRACTION = 11
SHORTEST = 758
PERIOD_625 = 768.0
PERIOD_525 = 762 + 2 / 3
FINE_STEP, COARSE_STEP = 0.5, 1.5
PERIOD_SHIFT = 10
# How far into a line the slicer and the finder report its sync.
FOUND_AT = SYNC_AT + 24


def _fixed(samples: float) -> int:
    return round(samples * 2**FRACTION)


class Flywheel(wiring.Component):
    """Counts `position` along each line, and keeps counting when the signal is gone.

    `jump` puts it in step with the line finder, at the nominal period of the standard
    `jump_525`, which `is_525` then keeps. `advance`, once a line, fixes that line's length. With
    `steer` it also corrects: half a sample toward the video, or 1.5 if `far`, and 1/1024 of that
    on the period. `late` says that the flywheel is behind. A line is 758 to 773 samples.
    """

    jump: In(1)
    jump_525: In(1)
    advance: In(1)
    steer: In(1)
    late: In(1)
    far: In(1)
    position: Out(10)
    is_525: Out(1)

    def __init__(self) -> None:
        super().__init__()
        # Both are in samples beyond SHORTEST.
        self._period = Signal(4 + FRACTION, init=_fixed(PERIOD_625 - SHORTEST), name="period")
        self._length = Signal(4 + FRACTION, init=_fixed(PERIOD_625 - SHORTEST), name="length")

    def elaborate(self, platform: object) -> Module:
        m = Module()
        period, length = self._period, self._length
        size = Mux(self.far, _fixed(COARSE_STEP), _fixed(FINE_STEP))
        step = Mux(self.steer, Mux(self.late, -size, size), 0)

        with m.If(self.position == (length >> FRACTION) + (SHORTEST - 1)):
            m.d.sync += self.position.eq(0)
        with m.Else():
            m.d.sync += self.position.eq(self.position + 1)

        with m.If(self.jump):
            nominal = [_fixed(samples - SHORTEST) for samples in (PERIOD_525, PERIOD_625)]
            m.d.sync += [
                self.position.eq(FOUND_AT),
                self.is_525.eq(self.jump_525),
                period.eq(Mux(self.jump_525, *nominal)),
            ]
        with m.Elif(self.advance):
            # The fraction of a sample that the last line could not use carries over.
            m.d.sync += length.eq(length[:FRACTION] + period + step)
            # In proportion to the step, so that steps which cancel leave the period as it was.
            m.d.sync += period.eq(period + (step >> PERIOD_SHIFT))
        return m
