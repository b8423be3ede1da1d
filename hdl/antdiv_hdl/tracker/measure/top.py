"""The block diagram: gauge and noise meter → logarithms → estimator."""

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out, connect, flipped

from ..signatures import RASTER, READING
from ..units import SYNC_AT
from .estimator import Estimator
from .gauge import Gauge
from .logarithm import Logarithm
from .noise_meter import NoiseMeter

# White over sync is 7/3, and a mean absolute difference is 1.218 σ for noise flat to 5 MHz. This
# is 0.1 dB under that product, as a mean of logarithms reads low.
WHITE_DB = 8.97


class Measure(wiring.Component):
    """Gives a `reading` of each line of `video`, and pulses `snr_valid` if it is worth telling.

    `steady` says that no switch disturbed this line's sync, which came through the home antenna.
    It must hold from the back porch to the reading.
    A receiver's `carrier_loop` sweeps through the tip after a switch, which would pass for noise.
    So such a line's `snr` is its `quality`, and is not told if the loop turned to the very end.
    """

    video: In(8)
    raster: In(RASTER)
    steady: In(1)
    reading: Out(READING)
    snr_valid: Out(1)

    def __init__(self, *, carrier_loop: bool = True) -> None:
        super().__init__()
        self._carrier_loop = carrier_loop

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.gauge = gauge = Gauge()
        m.submodules.meter = meter = NoiseMeter()
        m.submodules.signal_log = signal_log = Logarithm(offset_db=WHITE_DB)
        m.submodules.noise_log = noise_log = Logarithm()
        m.submodules.estimator = estimator = Estimator()
        raster, reading = self.raster, self.reading
        connect(m, gauge.shape, flipped(reading.shape))

        swept = ~self.steady & self._carrier_loop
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
            reading.snr.eq(Mux(swept, estimator.quality, estimator.snr)),
            reading.quality.eq(estimator.quality),
            reading.roughness.eq(meter.roughness),
        ]
        following = raster.locked | raster.tracking
        spoilt = raster.guard | swept & gauge.shape.turning
        m.d.sync += self.snr_valid.eq(estimator.done & following & ~spoilt)
        return m
