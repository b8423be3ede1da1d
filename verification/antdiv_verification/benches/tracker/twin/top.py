"""The twins, wired as the block diagram."""

from .choose import Policy, Scanner
from .measure import Estimator, LineMeter, Logarithm
from .sync import FieldCounter, Flywheel, LineFinder, LineMonitor, Slicer, is_usable


class Tracker:
    OUTPUTS = ("ant", "locked", "is_525", "line_start", "snr", "snr_valid", "overload")

    def __init__(self) -> None:
        self.slicer, self.finder, self.flywheel = Slicer(), LineFinder(), Flywheel()
        self.meter, self.amplitude_log, self.noise_log = LineMeter(), Logarithm(), Logarithm()
        self.estimator, self.monitor, self.fields = Estimator(), LineMonitor(), FieldCounter()
        self.scanner, self.policy = Scanner(), Policy()
        self.video, self.enables, self.ant = 0, (0, 0), 1
        self.is_525 = self.snr = 0
        self.was_locked = self.locked = self.line_start = self.snr_valid = self.overload = False

    def clock(self, adc: int, enable: int) -> None:
        """Each block is clocked after all that read its registers, or from a copy of them."""
        meter, estimator, monitor, fields = self.meter, self.estimator, self.monitor, self.fields
        fields.is_525 = is_525 = self.flywheel.is_525
        position, done, visiting = self.flywheel.position, estimator.done, self.policy.visiting
        locked, guard, tracking = fields.locked, fields.guard, monitor.tracking
        sync, margin = self.slicer.sync, monitor.margin
        usable = is_usable(meter.amplitude, estimator.snr)
        jump, reading = self.finder.found and not tracking, done and not guard

        self.ant = 1 << self.policy.index
        self.locked, self.was_locked = locked and self.was_locked, locked
        self.line_start = position == 30
        self.snr_valid = bool(reading and (locked or tracking))

        self.policy.clock(
            allowed=self.enables[0] or 1,
            locked=locked,
            scan_step=self.scanner.step,
            switch_point=position == 12,
            return_point=position == 120,
            guard=guard,
            probe=fields.probe,
            probe_port=fields.probe_port,
            may_try=fields.may_try,
            reading=reading,
            quality=estimator.quality,
        )
        self.scanner.clock(not locked, tracking or meter.overload)
        broad = monitor.long_pulse and not usable and tracking
        fields.clock(position == 0, done, broad, is_525, jump)
        monitor.clock(position, sync, meter.amplitude, estimator.snr, done, jump)
        estimator.clock(
            start=position == 400,
            amplitude=self.amplitude_log.level,
            noise=self.noise_log.level,
            overload=meter.overload,
            is_525=is_525,
            visiting=visiting or guard,
            restart=usable and not locked,
        )
        self.amplitude_log.clock(position == 128, meter.amplitude)
        self.noise_log.clock(position == 128, meter.noise)
        steer = usable and not (meter.overload or guard)
        self.flywheel.clock(jump, self.finder.is_525, done, steer, meter.late, meter.far)
        meter.clock(self.video, position)
        self.finder.clock(sync)
        self.slicer.clock(self.video, margin)

        self.video, self.enables = adc, (self.enables[1], enable)
        self.is_525, self.snr, self.overload = self.flywheel.is_525, estimator.snr, meter.overload
