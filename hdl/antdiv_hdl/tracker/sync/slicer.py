"""Sync separation."""

from amaranth import Module, Mux, Signal, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

DEBOUNCE = 15


class Slicer(wiring.Component):
    """Follows the sync tip's level, and raises `sync` while the video is within `margin` of it.

    `video` is smoothed over 8 samples, which removes colour and most noise. The tip level falls
    quickly and rises by 1.5 codes a line, enough for hum and AC coupling. `sync` changes once
    the comparison has a lead of 15 samples, so both its edges are about 23 samples late.
    """

    video: In(8)
    margin: In(5)
    sync: Out(1)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        smooth = Signal(8 + 3, init=255 << 3)
        tip = Signal(8 + 9, init=255 << 9)
        height = Signal(signed(9 + 3))
        lead = Signal(range(DEBOUNCE + 1))

        m.d.sync += [
            smooth.eq(smooth - (smooth >> 3) + self.video),
            height.eq(smooth - (tip >> 6)),
            tip.eq(tip + Mux(height > 0, 1, height << 1)),
        ]

        low = (height >> 3) < self.margin
        with m.If(low & (lead == DEBOUNCE)):
            m.d.sync += self.sync.eq(1)
        with m.Elif(~low & (lead == 0)):
            m.d.sync += self.sync.eq(0)
        with m.Else():
            m.d.sync += lead.eq(lead + Mux(low, 1, -1))
        return m
