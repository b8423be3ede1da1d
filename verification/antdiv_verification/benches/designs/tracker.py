"""The tracker's units, benches and waivers."""

from collections.abc import Callable
from dataclasses import replace

from amaranth.lib import wiring

from antdiv_hdl import Tracker
from antdiv_hdl.tracker.choose.fade_alarm import FadeAlarm
from antdiv_hdl.tracker.choose.policy import Policy
from antdiv_hdl.tracker.choose.port_health import PortHealth
from antdiv_hdl.tracker.choose.scanner import Scanner
from antdiv_hdl.tracker.measure.estimator import Estimator
from antdiv_hdl.tracker.measure.line_meter import LineMeter
from antdiv_hdl.tracker.measure.logarithm import Logarithm
from antdiv_hdl.tracker.sync.field_counter import FieldCounter
from antdiv_hdl.tracker.sync.flywheel import Flywheel
from antdiv_hdl.tracker.sync.line_finder import LineFinder
from antdiv_hdl.tracker.sync.line_monitor import LineMonitor
from antdiv_hdl.tracker.sync.slicer import Slicer

from .description import Bench, Design, Unit

_FAULTS = 15
# The prover runs out of time on these, as each hangs on a count of 787 cycles.
_FINDER_FAULTS = {
    "mutate -mode inv -module dut -cell $26 -port A -portbit 9": (
        "The top bit of `since` is then wrong only on even counts, and both its limits are odd."
    ),
    "mutate -mode inv -module dut -cell $procmux$11 -port B -portbit 1": (
        "`run` resets to 2, but the first pulse after reset is never due, and so clears it."
    ),
    "mutate -mode const0 -module dut -cell $procmux$23 -port B -portbit 4": (
        "`since` circles from 771 to 787 instead of resting at 787, and so never passes 743."
    ),
}
_TOP_FAULTS = {
    "mutate -mode inv -module dut -cell $procmux$470 -port B -portbit 3": (
        "The ADC's register resets to 8, not 0. Neither is video, and it lasts for one cycle."
    ),
}


def _block(bench: str, component: Callable[[], wiring.Component], *instances: str) -> Unit:
    part = instances[0].split(".")[0]
    return Unit(
        bench.replace("_", "-"),
        component,
        {},
        (Bench(f"tracker.{part}.{bench}"),),
        covered=True,
        instances=instances,
        faults=_FAULTS,
        wiring_only=component is Policy,
    )


TRACKER = Design(
    "tracker",
    units=(
        _block("slicer", Slicer, "sync.slicer"),
        replace(_block("line_finder", LineFinder, "sync.finder"), harmless=_FINDER_FAULTS),
        _block("flywheel", Flywheel, "sync.flywheel"),
        _block("line_meter", LineMeter, "measure.meter"),
        _block("logarithm", Logarithm, "measure.amplitude_log", "measure.noise_log"),
        _block("estimator", Estimator, "measure.estimator"),
        _block("line_monitor", LineMonitor, "sync.monitor"),
        _block("field_counter", FieldCounter, "sync.fields"),
        _block("port_health", PortHealth, "choose.policy.health"),
        _block("fade_alarm", FadeAlarm, "choose.policy.alarm"),
        _block("policy", Policy, "choose.policy"),
        Unit(
            "small-scanner",
            Scanner,
            {"glance_bits": 3},
            (Bench("tracker.choose.scanner"),),
            faults=_FAULTS,
        ),
        Unit(
            "scanner",
            Scanner,
            {"glance_bits": 17},
            (Bench("tracker.choose.scanner", ("steps_after_one_glance_or_eight",)),),
            covered=True,
            instances=("choose.scanner",),
        ),
        Unit(
            "top",
            Tracker,
            {},
            (Bench("tracker.closed_loop"), Bench("tracker.top")),
            covered=True,
            faults=20,
            wiring_only=True,
            harmless=_TOP_FAULTS,
        ),
    ),
    cover_points="tracker.cover_points",
    waivers={
        "toggle *selector*.enable_n *": "The enable is tied low; the decoder's bench toggles it.",
    },
)
