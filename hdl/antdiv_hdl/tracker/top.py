"""The block diagram: ADC → sync → measure → choose → antenna."""

from amaranth import Cat, Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out, connect

from .choose.top import Choose
from .measure.top import Measure
from .sync.top import Sync


class Tracker(wiring.Component):
    """Measures every line of the video, and leaves an antenna as soon as it starts to fade.

    It needs a 12 MHz clock. `adc` is the composite video in offset binary with sync toward 0,
    three or four samples late. `enable` masks the ports and may be asynchronous; no bit set
    means port 0. `ant` is one-hot, registered, and 0b0001 after reset.

    `locked` says that line and field sync are both known, and `is_525` gives the standard.
    `line_start` pulses at each line's sync. `snr_valid` pulses once a line outside field sync,
    when `snr` is that line's S/N in quarter decibels, on `snr_port`, which its sync came through.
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
    snr_port: Out(2)
    overload: Out(1)

    def __init__(self) -> None:
        super().__init__()
        self._sync, self._choose = Sync(), Choose()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.sync = sync = self._sync
        m.submodules.measure = measure = Measure()
        m.submodules.choose = choose = self._choose
        connect(m, sync.raster, measure.raster, choose.raster)
        connect(m, measure.reading, sync.reading, choose.reading)

        video = Signal(8)
        m.d.sync += video.eq(self.adc)
        m.d.comb += [
            sync.video.eq(video),
            measure.video.eq(video),
            measure.visiting.eq(choose.visiting),
            choose.enable.eq(self.enable),
            self.ant.eq(choose.ant),
            self.locked.eq(sync.locked),
            self.is_525.eq(sync.raster.is_525),
            self.line_start.eq(sync.line_start),
            self.snr.eq(measure.reading.snr),
            self.snr_valid.eq(measure.snr_valid),
            self.overload.eq(measure.reading.overload),
        ]
        with m.If(self.line_start):
            m.d.sync += self.snr_port.eq(Cat(self.ant[1] | self.ant[3], self.ant[2] | self.ant[3]))
        return m
