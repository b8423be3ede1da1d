"""The block diagram: scanner and policy → decoder → inverters."""

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.wiring import In, Out

from ...selector import Selector
from ..signatures import RASTER, READING
from ..units import RETURN_AT, SWITCH_AT
from .policy import Policy
from .scanner import Scanner


class Choose(wiring.Component):
    """Sets `ant` from each `reading`, among the ports in `enable`, which may be asynchronous."""

    enable: In(4)
    raster: In(RASTER)
    reading: In(READING)
    visiting: Out(1)
    ant: Out(4, init=1)

    def __init__(self) -> None:
        super().__init__()
        self._scanner = Scanner()
        self._policy = Policy()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.scanner = scanner = self._scanner
        m.submodules.policy = policy = self._policy
        m.submodules.selector = selector = Selector()
        raster, reading = self.raster, self.reading
        enable = Signal(4, name="enable_synced")
        m.submodules.enable_synchroniser = FFSynchronizer(self.enable, enable, reset_less=False)

        m.d.comb += [
            scanner.searching.eq(~raster.locked),
            scanner.promising.eq(raster.tracking | reading.overload),
            policy.allowed.eq(Mux(enable.any(), enable, 1)),
            policy.scan_step.eq(scanner.step),
            policy.switch_point.eq(raster.position == SWITCH_AT),
            policy.return_point.eq(raster.position == RETURN_AT),
            policy.reading.eq(reading.done & ~raster.guard),
            policy.quality.eq(reading.quality),
            selector.index.eq(policy.index),
            self.visiting.eq(policy.visiting),
            self.ant.eq(selector.ant),
        ]
        for name in "locked", "guard", "probe", "probe_port", "may_try":
            m.d.comb += getattr(policy, name).eq(getattr(raster, name))
        return m
