"""The block diagram: line meter → logarithms → estimator."""

from amaranth import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..signatures import RASTER, READING
from ..units import MEASURED_AT, SUMMED_AT
from .estimator import Estimator
from .line_meter import LineMeter
from .logarithm import Logarithm


class Measure(wiring.Component):
    """Gives a `reading` of each line of `video`. `visiting` says that it is not home's."""

    video: In(8)
    raster: In(RASTER)
    visiting: In(1)
    reading: Out(READING)
    snr_valid: Out(1)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.meter = meter = LineMeter()
        m.submodules.amplitude_log = amplitude_log = Logarithm()
        m.submodules.noise_log = noise_log = Logarithm()
        m.submodules.estimator = estimator = Estimator()
        raster, reading = self.raster, self.reading

        m.d.comb += [
            meter.video.eq(self.video),
            meter.position.eq(raster.position),
            amplitude_log.start.eq(raster.position == SUMMED_AT),
            amplitude_log.value.eq(meter.amplitude),
            noise_log.start.eq(raster.position == SUMMED_AT),
            noise_log.value.eq(meter.noise),
            estimator.start.eq(raster.position == MEASURED_AT),
            estimator.amplitude.eq(amplitude_log.level),
            estimator.noise.eq(noise_log.level),
            estimator.overload.eq(meter.overload),
            estimator.is_525.eq(raster.is_525),
            estimator.visiting.eq(self.visiting | raster.guard),
            estimator.restart.eq(~raster.locked & raster.usable),
            reading.amplitude.eq(meter.amplitude),
            reading.late.eq(meter.late),
            reading.far.eq(meter.far),
            reading.overload.eq(meter.overload),
            reading.done.eq(estimator.done),
            reading.snr.eq(estimator.snr),
            reading.quality.eq(estimator.quality),
        ]
        following = raster.locked | raster.tracking
        m.d.sync += self.snr_valid.eq(estimator.done & ~raster.guard & following)
        return m
