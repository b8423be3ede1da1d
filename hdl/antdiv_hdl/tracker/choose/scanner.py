"""Paces the search for an antenna with video on it."""

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

GLANCES = 8


class Scanner(wiring.Component):
    """While `searching`, pulses `step` every 2^`glance_bits` cycles (11 ms).

    A `promising` antenna gets up to eight such glances: time for field sync, or for a slow AGC.
    """

    searching: In(1)
    promising: In(1)
    step: Out(1)

    def __init__(self, *, glance_bits: int = 17) -> None:
        super().__init__()
        self._glance_bits = glance_bits
        self._timer = Signal(range(GLANCES << glance_bits), name="timer")

    def elaborate(self, platform: object) -> Module:
        m = Module()
        timer = self._timer
        over = timer[: self._glance_bits].all() & (
            ~self.promising | timer[self._glance_bits :].all()
        )
        m.d.sync += self.step.eq(self.searching & over)
        with m.If(~self.searching | over):
            m.d.sync += timer.eq(0)
        with m.Else():
            m.d.sync += timer.eq(timer + 1)
        return m
