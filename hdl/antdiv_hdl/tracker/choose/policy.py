"""Chooses the antenna."""

from amaranth import Module, Mux, Signal, Value, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..units import SNOWY, steps
from .fade_alarm import FadeAlarm
from .port_health import PortHealth

# A clean home is given up only for a clear gain, so that equal antennas do not trade places.
HYSTERESIS = steps(1.5)
# An empty port shows only the switch's leakage, 19 dB down.
FEEBLE = steps(10)


class Policy(wiring.Component):
    """Keeps a home antenna, visits others, and moves home to one that reads better.

    A probe is a visit in field blanking, from `switch_point` to `return_point`. A trial is a visit
    for one whole line, made only while the fade alarm hunts. Either is compared with home's
    reading on the line before, so no old reading is ever trusted. `quality` comes with `reading`,
    and `visiting` says that this line's is not home's.

    While `locked`, `index` changes only one cycle after those two points, and not under `guard`.
    Otherwise it moves to the next `allowed` port on `scan_step`, and at once from one that is not
    allowed. `allowed` must have a bit set. Reset selects port 0.
    """

    allowed: In(4)
    locked: In(1)
    scan_step: In(1)
    switch_point: In(1)
    return_point: In(1)
    guard: In(1)
    probe: In(1)
    probe_port: In(2)
    may_try: In(1)
    reading: In(1)
    quality: In(8)
    index: Out(2)
    visiting: Out(1)

    def __init__(self) -> None:
        super().__init__()
        self._home = Signal(2, name="home")
        self._visited = Signal(2, name="visited")
        self._probing = Signal(name="probing")

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.alarm = alarm = FadeAlarm()
        m.submodules.health = health = PortHealth()
        home, visited, probing = self._home, self._visited, self._probing

        def allowed(port: Value) -> Value:
            return self.allowed.bit_select(port, 1)

        successor = Signal(2)
        m.d.comb += successor.eq(home)
        for distance in (3, 2, 1):
            with m.If(allowed((home + distance)[:2])):
                m.d.comb += successor.eq(home + distance)

        # A round of trials counts `offset` from 1 to 3, passing over ports not worth a line.
        offset = Signal(2, init=1)
        candidate = (home + offset)[:2]
        worth_trying = (offset != 0) & (self.allowed & ~health.dead).bit_select(candidate, 1)
        with m.If((offset != 0) & ~worth_trying):
            m.d.sync += offset.eq(offset + 1)

        # Judge a reading on the cycle after it comes.
        gain = Signal(signed(9))
        judging = Signal()
        m.d.sync += [gain.eq(self.quality - alarm.level), judging.eq(self.reading)]
        better = gain > Mux(probing & (alarm.level >= SNOWY), HYSTERESIS, 0)
        m.d.comb += [
            health.probed.eq(judging & probing),
            health.port.eq(visited),
            health.feeble.eq(gain < -FEEBLE),
            alarm.rest.eq(~self.locked),
            alarm.forget.eq(self.switch_point & self.probe & (self.probe_port == 0)),
        ]
        m.d.sync += [alarm.fresh.eq(0), alarm.moved.eq(0), alarm.round_done.eq(0)]
        with m.If(judging):
            with m.If(~self.visiting):
                m.d.sync += [alarm.level.eq(self.quality), alarm.fresh.eq(1)]
                with m.If(offset == 0):
                    m.d.sync += [alarm.round_done.eq(1), offset.eq(1)]
            with m.Elif(better):
                m.d.sync += [alarm.level.eq(self.quality), alarm.moved.eq(1)]
                m.d.sync += [home.eq(visited), offset.eq(1)]
            with m.Elif(~probing):
                m.d.sync += offset.eq(offset + 1)

        def visit(port: Value) -> list[object]:
            return [self.index.eq(port), visited.eq(port), self.visiting.eq(1)]

        stay = [self.index.eq(home), self.visiting.eq(0), probing.eq(0)]
        move_on = [home.eq(successor), self.index.eq(successor)]
        with m.If(~self.locked):
            m.d.sync += stay
            with m.If(self.scan_step | ~allowed(home)):
                m.d.sync += move_on
        with m.Elif(self.switch_point & ~self.guard):
            m.d.sync += stay
            with m.If(~allowed(home)):
                m.d.sync += move_on
            with m.Elif(self.probe & (self.probe_port != home) & allowed(self.probe_port)):
                m.d.sync += [*visit(self.probe_port), probing.eq(1)]
            with m.Elif(self.may_try & alarm.hunt & worth_trying & ~self.visiting):
                m.d.sync += visit(candidate)
        with m.Elif(self.return_point & probing & ~self.guard):
            m.d.sync += self.index.eq(home)
        return m
