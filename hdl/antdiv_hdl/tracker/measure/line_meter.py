"""Sums over line blanking, which no picture can disturb."""

from amaranth import Cat, Module, Mux, Signal, Value, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..units import EDGE_AT, PORCH_AT, SUMMED_AT, SYNC_AT, TIP_AT

# Differences at this distance weigh the middle of the video band. A longer one would let a ghost's
# edges, which fall inside the tip, pass for noise.
NOISE_LAG = 2


class LineMeter(wiring.Component):
    """Measures the sync pulse. The outputs hold from position 129 until the next line's 32.

    `amplitude` is 32 samples of back porch less 32 of sync tip, or 0 if that is negative.
    `noise` sums 32 absolute differences along the tip, which ignores its level and its slope.
    `late` says that sync's trailing edge came before the middle of its window, and `far` that it
    missed by over two samples. `overload` says that the tip hit the bottom of the ADC's range.
    """

    video: In(8)
    position: In(10)
    amplitude: Out(13)
    noise: Out(13)
    late: Out(1)
    far: Out(1)
    overload: Out(1)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        video = delayed = self.video
        for lag in range(NOISE_LAG):
            delayed, earlier = Signal(8, name=f"delayed_{lag}"), delayed
            m.d.sync += delayed.eq(earlier)
        difference = Signal(signed(9))
        m.d.sync += difference.eq(video - delayed)

        swing = Signal(signed(14))
        # Four times the edge window, less tip and porch: 4 × amplitude for each sample of error.
        skew = Signal(signed(15))
        clipped = Signal()
        negated = ~Cat(video, 0).as_signed()

        def within(start: int, stop: int) -> Value:
            return (self.position[4:] >= start >> 4) & (self.position[4:] < stop >> 4)

        with m.If(self.position == SYNC_AT):
            # Inverting is cheaper than negating, and is one short each time: start that far ahead.
            m.d.sync += [swing.eq(32), skew.eq(64), self.noise.eq(0), clipped.eq(0)]
        with m.Elif(within(TIP_AT, SUMMED_AT)):
            tip, edge = within(TIP_AT, EDGE_AT), within(EDGE_AT, PORCH_AT)
            m.d.sync += skew.eq(skew + Mux(edge, video << 2, negated))
            with m.If(~edge):
                m.d.sync += swing.eq(swing + Mux(tip, negated, video))
            with m.If(tip):
                m.d.sync += self.noise.eq(self.noise + _folded(difference) + difference[-1])
                m.d.sync += clipped.eq(clipped | (video == 0))
        with m.Elif(self.position == SUMMED_AT):
            m.d.sync += [self.far.eq(_folded(skew) > (swing >> 2)), self.overload.eq(clipped)]

        m.d.comb += [self.amplitude.eq(Mux(swing < 0, 0, swing)), self.late.eq(skew >= 0)]
        return m


def _folded(value: Value) -> Value:
    """Return the magnitude, less one if `value` is negative."""
    return value[:-1] ^ value[-1].replicate(len(value) - 1)
