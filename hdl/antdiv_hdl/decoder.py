"""Half of a 74LS139."""

from amaranth import Cat, Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out


class Decoder139(wiring.Component):
    """2-to-4 decoder, combinational.

    While `enable_n` is low, bit 2·`b` + `a` of `y_n` is low. All other bits are high.
    """

    a: In(1)
    b: In(1)
    enable_n: In(1)
    y_n: Out(4)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        for index in range(4):
            m.d.comb += self.y_n[index].eq(self.enable_n | (Cat(self.a, self.b) != index))
        return m
