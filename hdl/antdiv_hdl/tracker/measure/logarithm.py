"""Linear to decibels, with no table and no multiplier."""

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

_FRACTION = 5


class Logarithm(wiring.Component):
    """`level` is 255 + 80·log10(`value` / 8192), to a step or so, and 0 for 5 or less.

    That is quarter decibels. From `start`, the value grows by 0.25 dB a cycle until it overflows,
    and the cycles are counted down; so `level` is ready after 256 cycles at most, and then holds.
    """

    start: In(1)
    value: In(13)
    level: Out(8)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        grown = Signal(1 + len(self.value) + _FRACTION)
        with m.If(self.start):
            m.d.sync += [grown.eq(self.value << _FRACTION), self.level.eq(255)]
        with m.Elif(~grown[-1] & (self.level != 0)):
            # 1 + 1/32 − 1/512 is 0.2508 dB.
            m.d.sync += grown.eq(grown + ((grown >> 5) - (grown >> 9)))
            m.d.sync += self.level.eq(self.level - 1)
        return m
