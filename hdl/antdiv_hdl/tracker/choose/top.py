"""The block diagram: watch → hopes → policy → decoder → inverters, and the scanner."""

from amaranth import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...selector import Selector
from ..signatures import RASTER, READING
from ..units import ROUND_TRIP, SYNC_AT
from .hopes import Hopes
from .policy import Policy
from .ports import allowed_ports
from .scanner import Scanner
from .watch import Watch

# 2.8 µs before sync leaves the receiver: just after the picture even if the receiver has no delay,
# and as early as that allows, for its carrier loop to settle.
SWITCH_AT = SYNC_AT - ROUND_TRIP - 34


class Choose(wiring.Component):
    """Sets `ant` from each `reading`, among the ports in `enable`, which may be asynchronous.

    `port` is the one that the reading is of.
    """

    enable: In(4)
    raster: In(RASTER)
    reading: In(READING)
    steady: Out(1)
    port: Out(2)
    ant: Out(4, init=1)

    def __init__(self) -> None:
        super().__init__()
        self._scanner = Scanner()
        self._policy = Policy()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.scanner = scanner = self._scanner
        m.submodules.watch = watch = Watch()
        m.submodules.hopes = hopes = Hopes()
        m.submodules.policy = policy = self._policy
        m.submodules.selector = selector = Selector()
        raster, reading = self.raster, self.reading
        allowed = allowed_ports(m, self.enable)

        m.d.comb += [
            scanner.searching.eq(~raster.locked),
            scanner.promising.eq(raster.tracking | reading.overload),
            watch.judged.eq(policy.judged),
            watch.line.eq(raster.line),
            watch.level.eq(policy.level),
            watch.locked.eq(raster.locked),
            hopes.start.eq(policy.judged),
            hopes.port.eq(policy.index),
            hopes.quality.eq(reading.quality),
            hopes.won.eq(policy.won),
            hopes.lost.eq(policy.lost),
            hopes.level.eq(policy.level),
            hopes.odd.eq(raster.line[0]),
            hopes.probe.eq(watch.probe),
            hopes.allowed.eq(allowed),
            hopes.locked.eq(raster.locked),
            policy.allowed.eq(allowed),
            policy.locked.eq(raster.locked),
            policy.scan_step.eq(scanner.step),
            policy.switch_point.eq(raster.position == SWITCH_AT),
            policy.guard.eq(raster.guard),
            policy.may_try.eq(raster.may_try),
            policy.wanted.eq(hopes.wanted),
            policy.candidate.eq(hopes.candidate),
            policy.reading.eq(reading.done & ~raster.guard),
            policy.quality.eq(reading.quality),
            policy.turning.eq(reading.shape.turning),
            selector.index.eq(policy.index),
            self.steady.eq(policy.steady),
            self.port.eq(policy.index),
            self.ant.eq(selector.ant),
        ]
        return m
