"""Plays the settings `snr_db`, a row to a stop, for `dwell_s` each, and records every cycle."""

import cocotb
import numpy as np

from .. import settings
from ..common.drivers import Dut
from .analog_loop import AnalogLoop


@cocotb.test()
async def plays_every_stop(dut: Dut) -> None:
    snr_db, dwell_s = settings()["snr_db"], settings()["dwell_s"]
    stops, antennas = snr_db.shape
    loop = await AnalogLoop.start(dut, snr_db, dwell_s * np.arange(stops), four=int(antennas > 2))
    await loop.run_until(stops * dwell_s)
    assert loop.cycles is not None
    samples = loop.cycles.samples
    assert len(samples) == len(loop.p1_v)
    pins = {name: np.array([sample[name] for sample in samples], np.uint8) for name in samples[0]}
    np.savez(settings()["record"], allow_pickle=False, p1=loop.p1_v, **pins)
