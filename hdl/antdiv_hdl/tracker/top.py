"""The block diagram: ADC → sync and flywheels → S/N per line → policy → decoder → inverters."""

from amaranth import Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.wiring import In, Out

from ..selector import Selector
from .estimator import Estimator
from .field_counter import FieldCounter
from .flywheel import Flywheel
from .line_finder import LineFinder
from .line_meter import LineMeter
from .line_monitor import LineMonitor
from .logarithm import Logarithm
from .policy import Policy
from .scanner import Scanner
from .slicer import Slicer
from .units import MEASURED_AT, RETURN_AT, SUMMED_AT, SWITCH_AT, SYNC_AT


class Tracker(wiring.Component):
    """Measures every line of the video, and leaves an antenna as soon as it starts to fade.

    It needs a 12 MHz clock. `adc` is the composite video in offset binary with sync toward 0,
    three or four samples late. `enable` masks the ports and may be asynchronous; no bit set
    means port 0. `ant` is one-hot, registered, and 0b0001 after reset.

    `locked` says that line and field sync are both known, and `is_525` gives the standard.
    `line_start` pulses at each line's sync. `snr_valid` pulses once a line outside field sync,
    when `snr` is that line's S/N in quarter decibels, on the antenna that its sync came through.
    `overload` says that this sync was clipped, and so `snr` means nothing.
    """

    adc: In(8)
    enable: In(4)
    ant: Out(4, init=1)
    locked: Out(1)
    is_525: Out(1)
    line_start: Out(1)
    snr: Out(8)
    snr_valid: Out(1)
    overload: Out(1)

    def __init__(self) -> None:
        super().__init__()
        self._flywheel = Flywheel()
        self._fields = FieldCounter()
        self._scanner = Scanner()
        self._policy = Policy()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.slicer = slicer = Slicer()
        m.submodules.finder = finder = LineFinder()
        m.submodules.flywheel = flywheel = self._flywheel
        m.submodules.meter = meter = LineMeter()
        m.submodules.amplitude_log = amplitude_log = Logarithm()
        m.submodules.noise_log = noise_log = Logarithm()
        m.submodules.estimator = estimator = Estimator()
        m.submodules.monitor = monitor = LineMonitor()
        m.submodules.fields = fields = self._fields
        m.submodules.scanner = scanner = self._scanner
        m.submodules.policy = policy = self._policy
        m.submodules.selector = selector = Selector()

        video = Signal(8)
        enable = Signal(4, name="enable_synced")
        m.d.sync += video.eq(self.adc)
        m.submodules.enable_synchroniser = FFSynchronizer(self.enable, enable, reset_less=False)

        def at(position: int) -> Value:
            return flywheel.position == position

        # Find the lines, and follow them.
        jump = finder.found & ~monitor.tracking
        m.d.comb += [
            slicer.video.eq(video),
            slicer.margin.eq(monitor.margin),
            finder.sync.eq(slicer.sync),
            flywheel.jump.eq(jump),
            flywheel.jump_525.eq(finder.is_525),
            flywheel.advance.eq(estimator.done),
            flywheel.steer.eq(monitor.usable & ~meter.overload & ~fields.guard),
            flywheel.late.eq(meter.late),
            flywheel.far.eq(meter.far),
            monitor.position.eq(flywheel.position),
            monitor.sync.eq(slicer.sync),
            monitor.amplitude.eq(meter.amplitude),
            monitor.snr.eq(estimator.snr),
            monitor.judge.eq(estimator.done),
            monitor.jump.eq(jump),
            fields.next_line.eq(at(0)),
            fields.judge.eq(estimator.done),
            fields.broad.eq(monitor.broad & monitor.tracking),
            fields.is_525.eq(flywheel.is_525),
            fields.unlock.eq(jump),
        ]

        # Measure each one.
        m.d.comb += [
            meter.video.eq(video),
            meter.position.eq(flywheel.position),
            amplitude_log.start.eq(at(SUMMED_AT)),
            amplitude_log.value.eq(meter.amplitude),
            noise_log.start.eq(at(SUMMED_AT)),
            noise_log.value.eq(meter.noise),
            estimator.start.eq(at(MEASURED_AT)),
            estimator.amplitude.eq(amplitude_log.level),
            estimator.noise.eq(noise_log.level),
            estimator.overload.eq(meter.overload),
            estimator.is_525.eq(flywheel.is_525),
            estimator.visiting.eq(policy.visiting | fields.guard),
            estimator.restart.eq(~fields.locked & monitor.usable),
        ]

        # Choose.
        reading = estimator.done & ~fields.guard
        m.d.comb += [
            scanner.searching.eq(~fields.locked),
            scanner.promising.eq(monitor.tracking | meter.overload),
            policy.allowed.eq(Mux(enable.any(), enable, 1)),
            policy.locked.eq(fields.locked),
            policy.scan_step.eq(scanner.step),
            policy.switch_point.eq(at(SWITCH_AT)),
            policy.return_point.eq(at(RETURN_AT)),
            policy.guard.eq(fields.guard),
            policy.probe.eq(fields.probe),
            policy.probe_port.eq(fields.probe_port),
            policy.may_try.eq(fields.may_try),
            policy.reading.eq(reading),
            policy.quality.eq(estimator.quality),
            selector.index.eq(policy.index),
            self.ant.eq(selector.ant),
            self.is_525.eq(flywheel.is_525),
            self.snr.eq(estimator.snr),
            self.overload.eq(meter.overload),
        ]
        # `locked` rises late, so that the scan's last step has reached `ant` by then.
        was_locked = Signal()
        m.d.sync += [
            was_locked.eq(fields.locked),
            self.locked.eq(fields.locked & was_locked),
            self.line_start.eq(at(SYNC_AT - 2)),
            self.snr_valid.eq(reading & (fields.locked | monitor.tracking)),
        ]
        return m
