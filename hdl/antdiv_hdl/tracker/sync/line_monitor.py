"""Judges whether the flywheel is on the video's lines."""

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..units import BROAD_AT, SYNC_AT, steps

PATIENCE = 127
SEARCH_MARGIN = 8
LEAST_SNR = steps(10)
LEAST_CODES = 4
_PULSE_AT = SYNC_AT + 56


class LineMonitor(wiring.Component):
    """Classifies each line when `judge` pulses; `usable` and `broad` are valid at that moment.

    A line is `usable` if the meter found a sync pulse well above the noise. It confirms the
    flywheel if the slicer saw a pulse start there too. `tracking` falls after 127 lines in a row
    that do not, is low after reset, and is raised by `jump`. A `broad` line starts with field
    sync. `margin` has the slicer cut at half the last good sync, or low enough to find any.
    """

    position: In(10)
    sync: In(1)
    amplitude: In(13)
    snr: In(8)
    judge: In(1)
    jump: In(1)
    usable: Out(1)
    broad: Out(1)
    tracking: Out(1)
    margin: Out(7, init=SEARCH_MARGIN)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        pulse, long_pulse = Signal(), Signal()
        misses = Signal(range(PATIENCE + 1), init=PATIENCE)

        with m.Switch(self.position):
            with m.Case(SYNC_AT):
                m.d.sync += pulse.eq(~self.sync)
            with m.Case(_PULSE_AT):
                m.d.sync += pulse.eq(pulse & self.sync)
            with m.Case(BROAD_AT):
                m.d.sync += long_pulse.eq(pulse & self.sync)

        m.d.comb += [
            self.usable.eq((self.snr >= LEAST_SNR) & (self.amplitude >= 32 * LEAST_CODES)),
            self.broad.eq(long_pulse & ~self.usable),
            self.tracking.eq(misses != PATIENCE),
        ]
        with m.If(self.jump):
            m.d.sync += misses.eq(0)
        with m.Elif(self.judge & pulse & self.usable):
            m.d.sync += [misses.eq(0), self.margin.eq(self.amplitude >> 6)]
        with m.Elif(~self.tracking):
            m.d.sync += self.margin.eq(SEARCH_MARGIN)
        with m.Elif(self.judge):
            m.d.sync += misses.eq(misses + 1)
        return m
