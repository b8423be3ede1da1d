"""Moves the switch."""

from amaranth import Module, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..choose.ports import successor


class FmPolicy(wiring.Component):
    """Gives a sync pulse to each `wanted` `candidate`, and the line too if it was `quieter`.

    The visit lasts from `leave_point` to `return_point`. `port` is the one that the last sync came
    through, and `steady` says that this was no visit. After one, `judged` comes with `decided`.

    While `locked`, `index` changes only one cycle after those three pulses, and not under `guard`.
    Otherwise it moves to the next `allowed` port on `scan_step`, and at once from one that is not
    allowed. `allowed` must have a bit set. Reset selects port 0.
    """

    allowed: In(4)
    locked: In(1)
    scan_step: In(1)
    leave_point: In(1)
    return_point: In(1)
    decided: In(1)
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
        home, index, port = self.home, self.index, self.port

        def allowed(port: Value) -> Value:
            return self.allowed.bit_select(port, 1)

        following = successor(m, home, self.allowed)
        move_on = [home.eq(following), index.eq(following)]
        with m.If(self.return_point):
            m.d.sync += [port.eq(index), self.steady.eq(index == home)]

        with m.If(~self.locked):
            m.d.sync += index.eq(home)
            with m.If(self.scan_step | ~allowed(home)):
                m.d.sync += move_on
        with m.Elif(~self.guard):
            with m.If(self.leave_point | self.return_point):
                m.d.sync += index.eq(home)
            with m.If(self.leave_point & ~allowed(home)):
                m.d.sync += move_on
            with m.Elif(self.leave_point & self.wanted & allowed(self.candidate)):
                m.d.sync += index.eq(self.candidate)
            with m.Elif(self.decided & ~self.steady):
                m.d.comb += self.judged.eq(1)
                with m.If(self.quieter & allowed(port)):
                    m.d.sync += [home.eq(port), index.eq(port)]
        return m
