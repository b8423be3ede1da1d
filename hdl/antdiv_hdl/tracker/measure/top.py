"""The block diagram: gauge and noise meter → logarithms → estimator."""

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out, connect, flipped

from ..signatures import RASTER, READING
from ..units import SYNC_AT
from .estimator import Estimator
from .gauge import Gauge
from .logarithm import Logarithm
from .noise_meter import NoiseMeter
from .windows import TIP

# White over sync is 7/3, and a mean absolute difference is 1.218 σ for noise flat to 5 MHz. This
# is 0.1 dB under that product, as a mean of logarithms reads low.
WHITE_DB = 8.97


class Measure(wiring.Component):
    """Gives a `reading` of each line of `video`, and pulses `snr_valid` if it is worth telling.

    `steady` says that no switch disturbed this line's sync, which came through the home antenna.
    It must hold from the back porch to the reading. `tip` is the part of line sync that is measured.
    """

    video: In(8)
    raster: In(RASTER)
    steady: In(1)
    reading: Out(READING)
    snr_valid: Out(1)

    def __init__(self, *, tip: range = TIP) -> None:
        super().__init__()
        self._tip = tip

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.gauge = gauge = Gauge(tip=self._tip)
        m.submodules.meter = meter = NoiseMeter()
        m.submodules.signal_log = signal_log = Logarithm(offset_db=WHITE_DB)
        m.submodules.noise_log = noise_log = Logarithm()
        m.submodules.estimator = estimator = Estimator()
        raster, reading = self.raster, self.reading
        connect(m, gauge.shape, flipped(reading.shape))

        looked_up = Signal()
        m.d.sync += looked_up.eq(gauge.done)
        with m.If(gauge.done):
            m.d.sync += reading.overload.eq(meter.overload)
        m.d.comb += [
            gauge.video.eq(self.video),
            gauge.position.eq(raster.position),
            gauge.steady.eq(self.steady),
            meter.video.eq(self.video),
            meter.in_tip.eq(gauge.in_tip),
            meter.clear.eq(raster.position == SYNC_AT),
            signal_log.start.eq(gauge.done),
            signal_log.value.eq(gauge.amplitude),
            noise_log.start.eq(gauge.done),
            noise_log.value.eq(meter.noise),
            estimator.start.eq(looked_up),
            estimator.signal.eq(signal_log.level),
            estimator.noise.eq(noise_log.level),
            estimator.overload.eq(meter.overload),
            estimator.is_525.eq(raster.is_525),
            estimator.trusted.eq(self.steady & ~raster.guard),
            reading.done.eq(estimator.done),
            reading.steady.eq(self.steady),
            reading.amplitude.eq(gauge.amplitude),
            reading.snr.eq(estimator.snr),
            reading.quality.eq(estimator.quality),
            reading.roughness.eq(meter.roughness),
        ]
        following = raster.locked | raster.tracking
        m.d.sync += self.snr_valid.eq(estimator.done & ~raster.guard & following)
        return m
