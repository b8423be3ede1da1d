"""The controller as it goes on a board, measured in seconds."""

import cocotb
from cocotb.triggers import Timer

from ..common.drivers import Dut, PinDriver
from ..common.monitors import ChangeMonitor, antenna_number

# A period of 83,334 ps is 8 ppm long, which is 0.8 µs in 0.1 s.
TOLERANCE_S = 2e-6


@cocotb.test()
async def steps_at_10_hz_with_half_duty(dut: Dut) -> None:
    await PinDriver(dut, 12e6).start(rst=0, noisy=1, four=1)
    gate, clock = ChangeMonitor(dut.p3), ChangeMonitor(dut.p4)
    antenna = ChangeMonitor(dut.ant, antenna_number)
    await Timer(250_100, "us")

    assert (gate.values, clock.values, antenna.values) == ([1], [1, 0, 1], [2, 3])
    [opened_s], [rose_s, fell_s, rose_again_s] = gate.times_s, clock.times_s
    period_s, high_s = rose_again_s - rose_s, fell_s - rose_s
    cocotb.log.info("period %.7f s, duty %.4f %%", period_s, 100 * high_s / period_s)
    assert abs(opened_s - 0.1) < TOLERANCE_S
    assert abs(rose_s - opened_s - 0.05) < TOLERANCE_S
    assert abs(period_s - 0.1) < TOLERANCE_S
    assert abs(high_s / period_s - 0.5) < 1e-7  # less than one cycle
