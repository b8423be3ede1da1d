"""Remembers how each port last read, and says which is worth a line."""

from amaranth import Module, Mux, Signal
from amaranth.lib import data, memory, wiring
from amaranth.lib.wiring import In, Out

from ..units import SNOWY, steps

PORTS = 4
# A port's first trial in a fade comes this early, to be done before the snow. Later ones do not,
# as a trial that fails would put a snowy line into a picture that is still clean.
NEAR = SNOWY + steps(1.5)
# Six times the scatter of `level` above NEAR, so that no steady level is on both sides.
GOOD = NEAR + steps(3)
LEAD_DB = 3
RISE_DB = 2
HIGHEST_DB = 48
GIVEN_UP = 15

_ENTRY = data.StructLayout({"hope_db": 6, "failures": 4, "early": 1, "due": 1})


class Hopes(wiring.Component):
    """A port's *hope* is its last reading, plus what it may have gained since.

    `start` brings the `quality` of `port`, which has `won` clearly or `lost` against home, or is
    home. Nine cycles later `wanted` says that `candidate` is worth a line: it is `allowed`, and
    either has not been read since `probe` came with a `start`, or its hope is 3 dB over home's
    `level`, and that is near snow. Hope rises by 2 dB a `line`, half as fast after every two
    failures in a row, and not at all after 15: so an empty port, or a steady picture, is left
    alone. A start without `locked` forgets everything. Inputs hold for those nine cycles.
    """

    start: In(1)
    port: In(2)
    quality: In(8)
    won: In(1)
    lost: In(1)
    level: In(8)
    line: In(7)
    probe: In(1)
    allowed: In(4)
    locked: In(1)
    candidate: Out(2)
    wanted: Out(1)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.entries = entries = memory.Memory(shape=_ENTRY, depth=PORTS, init=[])
        read, write = entries.read_port(), entries.write_port()
        old, new = read.data, write.data

        # Each port in turn takes a cycle to read and a cycle to write.
        port, reading, writing = Signal(2), Signal(), Signal()
        m.d.comb += [read.addr.eq(port), write.addr.eq(port), read.en.eq(reading)]
        m.d.comb += write.en.eq(writing)
        m.d.sync += [reading.eq(self.start | writing & ~port.all()), writing.eq(reading)]
        with m.If(writing):
            m.d.sync += port.eq(port + 1)

        slowness = old.failures[1:]
        ticks = [~self.line[:bits].any() for bits in range(2 ** len(slowness))]
        rises = Signal()
        with m.Switch(slowness):
            for bits, tick in enumerate(ticks):
                with m.Case(bits):
                    m.d.comb += rises.eq(tick & (old.failures != GIVEN_UP))

        m.d.comb += [new.eq(old), new.early.eq(old.early | (self.level > GOOD))]
        with m.If(~self.locked):
            m.d.comb += [new.hope_db.eq(0), new.failures.eq(GIVEN_UP), new.due.eq(0)]
        with m.Elif(port == self.port):
            m.d.comb += [new.hope_db.eq(self.quality[2:]), new.due.eq(0)]
            m.d.comb += new.early.eq(0)
            with m.If(self.won | (self.quality > GOOD)):
                m.d.comb += new.failures.eq(0)
            with m.Elif(self.lost & (old.failures != GIVEN_UP)):
                m.d.comb += new.failures.eq(old.failures + 1)
        with m.Else():
            m.d.comb += new.due.eq(old.due | self.probe)
            with m.If(rises & (old.hope_db < HIGHEST_DB)):
                m.d.comb += new.hope_db.eq(old.hope_db + RISE_DB)

        fading = self.level < Mux(old.early, NEAR, SNOWY)
        promising = old.hope_db - self.level[2:] >= LEAD_DB
        other = (port != self.port) & self.allowed.bit_select(port, 1)
        with m.If(self.start):
            m.d.sync += self.wanted.eq(0)
        with m.Elif(writing & other & (new.due | fading & promising)):
            m.d.sync += [self.wanted.eq(1), self.candidate.eq(port)]
        return m
