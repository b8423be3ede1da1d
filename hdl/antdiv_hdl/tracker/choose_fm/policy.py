"""Moves the switch."""

from amaranth import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..choose.ports import successor


class FmPolicy(wiring.Component):
    """Gives a sync tip to each `wanted` `candidate`, and keeps it for the line if it is `quieter`.

    The visit lasts from `leave_point` to `return_point`, when `judged` pulses. `port` is the one
    that the last tip came through, and `steady` says that this was home.

    While `locked`, `index` changes only one cycle after those two points, and not under `guard`.
    Otherwise it moves to the next `allowed` port on `scan_step`, and at once from one that is not
    allowed. `allowed` must have a bit set. Reset selects port 0.
    """

    allowed: In(4)
    locked: In(1)
    scan_step: In(1)
    leave_point: In(1)
    return_point: In(1)
    guard: In(1)
    wanted: In(1)
    candidate: In(2)
    quieter: In(1)
    index: Out(2)
    home: Out(2)
    port: Out(2)
    steady: Out(1)
    judged: Out(1)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        home, index = self.home, self.index
        home_allowed = self.allowed.bit_select(home, 1)
        following = successor(m, home, self.allowed)
        move_on = [home.eq(following), index.eq(following)]
        with m.If(self.return_point):
            m.d.sync += [self.port.eq(index), self.steady.eq(index == home)]

        with m.If(~self.locked):
            m.d.sync += index.eq(home)
            with m.If(self.scan_step | ~home_allowed):
                m.d.sync += move_on
        with m.Elif(self.leave_point & ~self.guard):
            m.d.sync += index.eq(home)
            with m.If(~home_allowed):
                m.d.sync += move_on
            with m.Elif(self.wanted):
                m.d.sync += index.eq(self.candidate)
        with m.Elif(self.return_point & ~self.guard & (index != home)):
            m.d.comb += self.judged.eq(1)
            with m.If(self.quieter):
                m.d.sync += home.eq(index)
            with m.Else():
                m.d.sync += index.eq(home)
        return m
