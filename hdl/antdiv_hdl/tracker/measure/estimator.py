"""S/N from the levels of signal and noise."""

from amaranth import Module, Mux, Signal, Value, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..units import steps

# White over sync is 5/2 with 525 lines, and 7/3 with 625.
EXTRA_525 = steps(0.6)
# One line's noise reading scatters by 1.3 dB. Beyond this, it is more likely a spark.
SURPRISE = steps(8)


class Estimator(wiring.Component):
    """Two S/N figures in quarter decibels, ready when `done` follows `start` by two cycles.

    `snr` is from this line alone. It is a ratio of two levels that met the same gain, so it holds
    while the AGC settles. `quality` is steadier: it takes the noise, which the receiver makes
    whichever antenna it has, as a running mean of about four lines that are `trusted`. With
    `overload` there is no reading, and `quality` is the highest. `signal` is at most 253.
    """

    start: In(1)
    signal: In(8)
    noise: In(8)
    overload: In(1)
    is_525: In(1)
    trusted: In(1)
    snr: Out(8)
    quality: Out(8)
    done: Out(1)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        mean = Signal(8 + 2)
        change = Signal(signed(9))
        signal = Signal(8)
        averaged = Signal()
        m.d.comb += change.eq(self.noise - (mean >> 2))
        m.d.sync += [averaged.eq(self.start), self.done.eq(averaged)]

        with m.If(self.start):
            m.d.sync += signal.eq(self.signal + Mux(self.is_525, EXTRA_525, 0))
            with m.If(self.trusted & ~self.overload):
                m.d.sync += mean.eq(mean + Mux(change >= SURPRISE, SURPRISE, change))
        with m.If(averaged):
            m.d.sync += self.snr.eq(_at_least_0(signal - self.noise))
            m.d.sync += self.quality.eq(Mux(self.overload, 255, _at_least_0(signal - (mean >> 2))))
        return m


def _at_least_0(value: Value) -> Value:
    return Mux(value[-1], 0, value[:8])
