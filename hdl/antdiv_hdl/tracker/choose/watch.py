"""Decides in which fields the other ports are probed."""

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..units import SNOWY, steps

CHANGE_DB = 3
# Above this the noise is under one step of the ADC, and `level` wanders by itself.
PERFECT = steps(40)
RESTING_FIELDS = 16


class Watch(wiring.Component):
    """Every switch is a click in the sound, so a steady clean picture is probed only rarely.

    `field` pulses once a field. For that cycle `probe` says that home's `level` is snowy, or has
    moved by 3 dB since the last probe and is short of perfect, or that this is the first of
    sixteen fields. Without `locked`, the next field is the first.
    """

    field: In(1)
    level: In(8)
    locked: In(1)
    probe: Out(1)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        fields, seen_db = Signal(range(RESTING_FIELDS)), Signal(6)
        change_db = self.level[2:] - seen_db
        moved = ((change_db >= CHANGE_DB) | (change_db <= -CHANGE_DB)) & (self.level < PERFECT)
        with m.If(~self.locked):
            m.d.sync += fields.eq(0)
        with m.Elif(self.field):
            m.d.sync += fields.eq(fields + 1)
            m.d.comb += self.probe.eq(moved | (self.level < SNOWY) | (fields == 0))
        with m.If(self.probe):
            m.d.sync += seen_db.eq(self.level[2:])
        return m
