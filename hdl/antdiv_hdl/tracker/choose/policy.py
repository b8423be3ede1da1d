"""Moves the switch."""

from amaranth import Module, Mux, Signal, Value, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..units import steps
from .hopes import NEAR
from .ports import successor

# A clean home is given up only for a clear gain, so that equal antennas do not trade places.
CLEAR_GAIN = steps(1.5)


class Policy(wiring.Component):
    """Keeps a home antenna, gives a line to each `wanted` `candidate`, and stays if that is better.

    `quality` comes with `reading`. That of a `steady` line, the second or later through home,
    becomes `level`. A visit is compared with `level`, so no old reading is ever trusted. One that
    seems worse while the receiver's loop is still `turning` gets a second line. `judged` pulses two
    cycles after a reading that counts, with `won` (by a clear gain) or else `lost` for a visit.

    While `locked`, `index` changes only one cycle after `switch_point`, and not under `guard`.
    Otherwise it moves to the next `allowed` port on `scan_step`, and at once from one that is not
    allowed. `allowed` must have a bit set. Reset selects port 0.
    """

    allowed: In(4)
    locked: In(1)
    scan_step: In(1)
    switch_point: In(1)
    guard: In(1)
    may_try: In(1)
    wanted: In(1)
    candidate: In(2)
    reading: In(1)
    quality: In(8)
    turning: In(1)
    index: Out(2)
    home: Out(2)
    steady: Out(1)
    level: Out(8)
    judged: Out(1)
    won: Out(1)
    lost: Out(1)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        home, index = self.home, self.index
        before = Signal(2)
        # A new home needs a steady line before anything can be compared with it.
        arrived = Signal()
        switched, visiting = before != index, index != home
        m.d.comb += self.steady.eq(~self.locked | ~switched & ~visiting)

        def allowed(port: Value) -> Value:
            return self.allowed.bit_select(port, 1)

        gain, judging = Signal(signed(9)), Signal()
        m.d.sync += [gain.eq(self.quality - self.level), judging.eq(self.reading)]
        clear = gain >= CLEAR_GAIN
        m.d.sync += self.judged.eq(0)
        # The two never meet, but the proofs take no timing on trust.
        with m.If(judging & ~self.switch_point):
            m.d.sync += [self.won.eq(0), self.lost.eq(0)]
            with m.If(self.steady):
                m.d.sync += [self.judged.eq(1), self.level.eq(self.quality), arrived.eq(0)]
            with m.Elif(visiting & Mux(self.level < NEAR, gain >= 0, clear)):
                m.d.sync += [self.judged.eq(1), home.eq(index), arrived.eq(1)]
                m.d.sync += [self.won.eq(clear), self.lost.eq(~clear)]
            with m.Elif(visiting & ~(switched & self.turning)):
                m.d.sync += [self.judged.eq(1), self.lost.eq(1)]

        following = successor(m, home, self.allowed)
        move_on = [home.eq(following), index.eq(following), arrived.eq(1)]
        with m.If(~self.locked):
            m.d.sync += [index.eq(home), before.eq(home)]
            with m.If(self.scan_step | ~allowed(home)):
                m.d.sync += move_on
        with m.Elif(self.switch_point):
            m.d.sync += before.eq(index)
            with m.If(~self.guard):
                m.d.sync += index.eq(home)
                with m.If(~allowed(home)):
                    m.d.sync += move_on
                with m.Elif(self.may_try & self.wanted & ~arrived & allowed(self.candidate)):
                    m.d.sync += index.eq(self.candidate)
        return m
