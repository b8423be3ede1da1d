"""S/N from the levels of sync and noise."""

from amaranth import Module, Mux, Signal, Value, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..units import steps

# White over sync is 7/3 (625 lines) or 5/2 (525), and a mean absolute difference is 1.218 σ
# for noise flat to 5 MHz. Each is 0.1 dB under that product, as a mean of logarithms reads low.
OFFSET_625, OFFSET_525 = steps(8.97), steps(9.57)
# One line's noise reading scatters by 1.3 dB. Beyond this, the noise has really changed.
SURPRISE = steps(6)


class Estimator(wiring.Component):
    """Two S/N figures in quarter decibels, ready when `done` follows `start` by three cycles.

    `snr` is from this line alone. It is a ratio of two levels that met the same gain, so it holds
    while the AGC settles. `quality` is steadier: it takes the noise, which the receiver makes
    whichever antenna it has, as a running mean of about four lines. A `visiting` line leaves that
    mean alone, and uses its own noise only where that is a surprise. `restart` makes the mean
    this line's noise. With `overload` there is no reading, and `quality` is the highest.
    """

    start: In(1)
    amplitude: In(8)
    noise: In(8)
    overload: In(1)
    is_525: In(1)
    visiting: In(1)
    restart: In(1)
    snr: Out(8)
    quality: Out(8)
    done: Out(1)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        mean = Signal(8 + 2)
        change = Signal(signed(9))
        signal = Signal(9)
        floor = Signal(8)
        compared, averaged = Signal(), Signal()
        m.d.sync += [compared.eq(self.start), averaged.eq(compared), self.done.eq(averaged)]

        with m.If(self.start):
            m.d.sync += change.eq(self.noise - (mean >> 2))
            m.d.sync += signal.eq(self.amplitude + Mux(self.is_525, OFFSET_525, OFFSET_625))

        louder, quieter = change > SURPRISE, change < -SURPRISE
        with m.If(compared):
            with m.If(self.restart):
                m.d.sync += mean.eq(self.noise << 2)
            with m.Elif(~self.visiting & ~self.overload):
                # Limited, so that one burst of interference cannot pass for a fade.
                m.d.sync += mean.eq(mean + Mux(louder, SURPRISE, Mux(quieter, -SURPRISE, change)))

        with m.If(self.visiting & (louder | quieter)):
            # Low readings scatter more than high ones, so they get less credit.
            m.d.comb += floor.eq(self.noise + Mux(quieter, SURPRISE, 0))
        with m.Else():
            m.d.comb += floor.eq(mean >> 2)
        with m.If(averaged):
            m.d.sync += self.snr.eq(_to_byte(signal - self.noise))
            m.d.sync += self.quality.eq(Mux(self.overload, 255, _to_byte(signal - floor)))
        return m


def _to_byte(value: Value) -> Value:
    return Mux(value < 0, 0, Mux(value[8], 255, value[:8]))
