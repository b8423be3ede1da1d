"""Noise, from the sync tip."""

from amaranth import Module, Mux, Signal, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

# Differences at this distance weigh the middle of the video band, and have a null at 6 MHz, near
# the sound carriers. A longer one would let a ghost's edges pass for noise.
LAG = 2
MOST = 2047


class NoiseMeter(wiring.Component):
    """Sums absolute differences while `in_tip`, which ignores the tip's level and its slope.

    `roughness` is one such difference, a cycle after its sample, as `in_tip` must be too. `noise`
    stops at 2047. `overload` says that the tip hit the bottom of the ADC's range. Both hold until
    `clear`.
    """

    video: In(8)
    in_tip: In(1)
    clear: In(1)
    roughness: Out(8)
    noise: Out(11)
    overload: Out(1)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        delayed = self.video
        for lag in range(LAG):
            delayed, earlier = Signal(8, name=f"delayed_{lag}"), delayed
            m.d.sync += delayed.eq(earlier)
        difference = Signal(signed(9))
        m.d.comb += difference.eq(self.video - delayed)
        sign = difference[-1]
        m.d.sync += self.roughness.eq((difference[:8] ^ sign.replicate(8)) + sign)

        total = Signal(12)
        with m.If(self.clear):
            m.d.sync += [total.eq(0), self.overload.eq(0)]
        with m.Elif(self.in_tip):
            m.d.sync += self.overload.eq(self.overload | (self.video == 0))
            with m.If(~total[-1]):
                m.d.sync += total.eq(total + self.roughness)
        m.d.comb += self.noise.eq(Mux(total[-1], MOST, total))
        return m
