"""Remembers which ports have nothing on them."""

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

STRIKES = 4


class PortHealth(wiring.Component):
    """Marks a port `dead` one cycle after its fourth `feeble` probe in a row.

    One probe that is not feeble clears the mark, so it never outlives its cause by over a field.
    A fade rarely spans four probes unless it is slow enough for probes alone to follow.
    """

    probed: In(1)
    port: In(2)
    feeble: In(1)
    dead: Out(4)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        for port in range(len(self.dead)):
            strikes = Signal(range(STRIKES + 1), name=f"strikes_{port}")
            m.d.comb += self.dead[port].eq(strikes >= STRIKES)
            with m.If(self.probed & (self.port == port)):
                with m.If(~self.feeble):
                    m.d.sync += strikes.eq(0)
                with m.Elif(~self.dead[port]):
                    m.d.sync += strikes.eq(strikes + 1)
        return m
