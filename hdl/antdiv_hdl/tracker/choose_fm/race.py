"""Sets the noise on the porches, which come through home, against that on the sync tip."""

from amaranth import Module, Mux, Signal, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..units import PORCH_END, SYNC_AT

# In samples from sync's leading edge, clear of the picture, the burst and a switch's click.
FRONT, TIP, BACK = range(-12, -3), range(19, 43), range(99, PORCH_END)


class Race(wiring.Component):
    """Compares the mean `roughness`, which is a cycle behind `position`, of porches and tip.

    A race starts with the last line's back porch. Until the tip, `rough` says that the porches'
    sum has passed twice `margin`, which goes with the size of sync: home is not clearly clean.
    From two cycles after the tip to the back porch, `quieter` says that the tip had less noise,
    and `hopeless` that it had over five times as much. In a `rematch` the winner of the last race
    keeps a quarter of its lead, which steadies a comparison that scatters by 2.5 dB.
    """

    position: In(10)
    roughness: In(8)
    margin: In(5)
    rematch: In(1)
    rough: Out(1)
    quieter: Out(1)
    hopeless: Out(1)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        porches = Signal(13)
        # Home's: 3 for each of the tip's 24 samples, less 4 for each of the porches' 18.
        lead = Signal(signed(16))
        on_porch, on_tip = Signal(), Signal()

        with m.If(on_porch):
            m.d.sync += porches.eq(porches + self.roughness)
            m.d.sync += lead.eq(lead - (self.roughness << 2))
        with m.Elif(on_tip):
            m.d.sync += lead.eq(lead + (self.roughness + (self.roughness << 1)))

        with m.Switch(self.position):
            with m.Case(SYNC_AT + BACK.start):
                kept = Mux(self.rematch, abs(lead) >> 2, 0)
                m.d.sync += [on_porch.eq(1), on_tip.eq(0), porches.eq(0), lead.eq(kept)]
            with m.Case(SYNC_AT + FRONT.start):
                m.d.sync += on_porch.eq(1)
            with m.Case(SYNC_AT + TIP.start):
                m.d.sync += on_tip.eq(1)
            with m.Case(*(SYNC_AT + window.stop for window in (FRONT, TIP, BACK))):
                m.d.sync += [on_porch.eq(0), on_tip.eq(0)]

        m.d.comb += [
            self.rough.eq(porches > self.margin << 1),
            self.quieter.eq(lead < 0),
            self.hopeless.eq(lead >> 4 > porches),
        ]
        return m
