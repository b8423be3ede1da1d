"""The block diagram: race → rota → policy → decoder → inverters, and the scanner."""

from amaranth import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...selector import Selector
from ..choose.ports import allowed_ports
from ..choose.scanner import Scanner
from ..signatures import RASTER, READING
from ..units import ROUND_TRIP, SYNC_AT
from .policy import FmPolicy
from .race import Race
from .rota import Rota

# A switch makes a click, as each antenna has its own phase. On the tip it would upset the goggles'
# sync separator. So, behind a receiver that is up to 0.9 µs late, the first falls just after the
# picture, and the second between sync and the colour burst.
LEAVE_AT = SYNC_AT - ROUND_TRIP - 34
RETURN_AT = SYNC_AT - ROUND_TRIP + 53


class FmChoose(wiring.Component):
    """Sets `ant` from the video's noise, among the ports in `enable`, which may be asynchronous.

    `port` is the one that the `reading` is of. A line with a trial is not `steady`, so that
    neither the switch's click nor a poor antenna can steer the flywheel.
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
        self._policy = FmPolicy()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.scanner = scanner = self._scanner
        m.submodules.race = race = Race()
        m.submodules.rota = rota = Rota()
        m.submodules.policy = policy = self._policy
        m.submodules.selector = selector = Selector()
        raster, reading = self.raster, self.reading
        allowed = allowed_ports(m, self.enable)

        m.d.comb += [
            scanner.searching.eq(~raster.locked),
            scanner.promising.eq(raster.tracking),
            race.position.eq(raster.position),
            race.roughness.eq(reading.roughness),
            race.is_525.eq(raster.is_525),
            race.home_had_tip.eq(policy.port == policy.home),
            race.margin.eq(raster.margin),
            rota.allowed.eq(allowed),
            rota.home.eq(policy.home),
            rota.line.eq(raster.line),
            rota.rough.eq(race.rough),
            rota.next_line.eq(raster.position == 0),
            rota.judged.eq(policy.judged),
            rota.quieter.eq(race.quieter),
            rota.hopeless.eq(race.hopeless),
            policy.allowed.eq(allowed),
            policy.locked.eq(raster.locked),
            policy.scan_step.eq(scanner.step),
            policy.leave_point.eq(raster.position == LEAVE_AT),
            policy.return_point.eq(raster.position == RETURN_AT),
            policy.decided.eq(race.decided),
            policy.guard.eq(raster.guard),
            policy.wanted.eq(rota.wanted),
            policy.candidate.eq(rota.candidate),
            policy.quieter.eq(race.quieter),
            selector.index.eq(policy.index),
            self.steady.eq(policy.steady),
            self.port.eq(policy.port),
            self.ant.eq(selector.ant),
        ]
        return m
