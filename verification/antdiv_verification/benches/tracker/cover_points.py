"""The situations that the tracker's benches must reach.

Each function is a `Lockstep` observer. State that is on no pin comes from the twin.
"""

from collections.abc import Callable, Sequence
from itertools import permutations

from cocotb_coverage.coverage import CoverCross, CoverPoint

from ..common.monitors import Sample
from .twin.choose import SNOWY, FadeAlarm, Policy
from .twin.measure import Estimator
from .twin.sync import FieldCounter, Flywheel, LineMonitor, is_usable
from .twin.top import Tracker

STANDARDS = [625, 525]
PORTS = range(4)


def _crossed(**points: Sequence[object]) -> Callable[..., None]:
    """Declare the points, and their cross if there are several. Return what samples them."""

    def sample(*values: object) -> None:
        """The decorators do the counting."""

    if len(points) > 1:
        names = [f"tracker.{name}" for name in points]
        declared = [_point(place, *point) for place, point in enumerate(points.items())]
        sample = CoverCross("tracker." + "_x_".join(points), names)(sample)
    else:
        declared = [_point(0, *points.popitem())]
    for point in declared:
        sample = point(sample)
    return sample


def _point(place: int, name: str, bins: Sequence[object]) -> CoverPoint:
    return CoverPoint(f"tracker.{name}", xf=lambda *values: values[place], bins=list(bins))


_correction = _crossed(
    correction=["none", "longer", "much longer", "shorter", "much shorter"], standard=STANDARDS
)
_line = _crossed(line=["confirms", "no pulse", "unusable", "broad", "last miss"])
_field = _crossed(
    field_event=["locks", "sync on time", "sync found again", "stray sync", "coasts", "gives up"],
    field_standard=STANDARDS,
)
_reading = _crossed(
    reading=["home", "visit", "restart", "overload"], noise=["quieter", "steady", "louder"]
)
_alarm = _crossed(alarm=["fall", "fall within snow", "round", "last round", "moved", "rest"])
_visit = _crossed(
    visit=["probe", "trial"], verdict=["moves", "returns"], route=list(permutations(PORTS, 2))
)
_obstacle = _crossed(obstacle=["guard", "home masked", "probe masked", "dead port"])
_switch = _crossed(switch=["searching", "before sync", "after sync"], port=PORTS)
_mask = _crossed(mask=["none", "one", "some", "all"], locked=[False, True])


def flywheel(twin: Flywheel, pins: Sample) -> None:
    if pins["advance"] and not pins["jump"]:
        correction = "much " * pins["far"] + ("shorter" if pins["late"] else "longer")
        _correction(correction if pins["steer"] else "none", STANDARDS[twin.is_525])


def line_monitor(twin: LineMonitor, pins: Sample) -> None:
    if pins["judge"] and not pins["jump"]:
        usable = is_usable(pins["amplitude"], pins["snr"])
        if usable and twin.pulse:
            _line("confirms")
        elif twin.misses == 126:
            _line("last miss")
        else:
            _line("no pulse" if usable else "broad" if twin.long_pulse else "unusable")


def field_counter(twin: FieldCounter, pins: Sample) -> None:
    if pins["unlock"]:
        return
    standard = STANDARDS[pins["is_525"]]
    if pins["judge"] and pins["broad"] and twin.was_broad:
        if not twin.locked:
            _field("locks", standard)
        elif twin.expects_sync:
            _field("sync on time" if twin.age == 1 else "sync found again", standard)
        elif not twin.guard:
            _field("stray sync", standard)
    elif pins["next_line"] and twin.locked and twin.last and twin.age:
        _field("gives up" if twin.age == 7 else "coasts", standard)


def estimator(twin: Estimator, pins: Sample) -> None:
    if twin.compared:
        kinds = {"restart": "restart", "overload": "overload", "visiting": "visit"}
        kind = next((kind for pin, kind in kinds.items() if pins[pin]), "home")
        _reading(
            kind, "louder" if twin.change > 24 else "quieter" if twin.change < -24 else "steady"
        )


def fade_alarm(twin: FadeAlarm, pins: Sample) -> None:
    hunting = twin.rounds < 31
    if pins["rest"]:
        _alarm("rest" if hunting else None)
    elif pins["fresh"] and pins["level"] < min(twin.peak - 16, SNOWY):
        _alarm("fall" if twin.has_fallen(pins["level"]) else "fall within snow")
    elif hunting and pins["moved"]:
        _alarm("moved")
    elif hunting and pins["round_done"]:
        _alarm("last round" if twin.rounds == 30 else "round")


def policy(twin: Policy, pins: Sample) -> None:
    if twin.judging and twin.visiting:
        kind = "probe" if twin.probing else "trial"
        _visit(kind, "moves" if twin.better else "returns", (twin.home, twin.visited))
    if pins["locked"] and pins["switch_point"]:
        hunting = pins["may_try"] and twin.alarm.hunt
        if pins["guard"]:
            _obstacle("guard" if hunting or not pins["allowed"] >> twin.home & 1 else None)
        elif not pins["allowed"] >> twin.home & 1:
            _obstacle("home masked")
        elif pins["probe"] and not pins["allowed"] >> pins["probe_port"] & 1:
            _obstacle("probe masked")
        elif hunting and twin.health.dead & ~(1 << twin.home):
            _obstacle("dead port")


def top(twin: Tracker, pins: Sample) -> None:
    if twin.ant != 1 << twin.policy.index:
        place = "before sync" if twin.flywheel.position < 32 else "after sync"
        _switch(place if twin.locked else "searching", twin.policy.index)
    if twin.line_start or pins["enable"] != twin.enables[1]:
        _mask(["none", "one", "some", "some", "all"][pins["enable"].bit_count()], bool(twin.locked))
