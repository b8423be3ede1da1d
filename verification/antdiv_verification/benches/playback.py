"""Plays the setting `samples` into the port `stream`, with Python on every clock edge.

`record` gets `ant` after each edge, and the seconds that the edges took. `pins` are held steady.
"""

import time

import cocotb
import numpy as np
from cocotb.triggers import FallingEdge

from . import settings
from .common.drivers import Dut, PinDriver


@cocotb.test()
async def plays_every_sample(dut: Dut) -> None:
    samples, stream = settings()["samples"], settings()["stream"]
    driver = PinDriver(dut, 12e6)
    await driver.start(rst=1, **{stream: 0}, **settings()["pins"])
    driver.set(rst=0)
    port, ant, edge = getattr(dut, stream), dut.ant, FallingEdge(dut.clk)
    trace = []
    began = time.process_time()
    for sample in samples.tolist():
        port.value = sample
        await edge
        trace.append(int(ant.value))
    np.savez(settings()["record"], ant=trace, seconds=time.process_time() - began)
