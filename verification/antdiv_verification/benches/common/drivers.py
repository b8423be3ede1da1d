"""Drivers: all that writes to a design's pins."""

from typing import Any

from cocotb.clock import Clock
from cocotb.triggers import FallingEdge, Timer

# cocotb makes a design's handle and its attributes at run time.
Dut = Any


class PinDriver:
    """Runs the clock, and changes the inputs on its falling edges.

    The clock is the simulator's own, so Python sleeps for as long as the pins hold still.
    """

    def __init__(self, dut: Dut, clock_hz: float) -> None:
        self._dut = dut
        self.period_ps = 2 * round(0.5e12 / clock_hz)  # each half must be whole picoseconds

    async def start(self, **pins: int) -> None:
        """Set the first levels, and return at the first falling edge."""
        self.set(**pins)
        Clock(self._dut.clk, self.period_ps, "ps", impl="gpi").start(start_high=False)
        await Timer(self.period_ps * 3 // 4, "ps")
        await FallingEdge(self._dut.clk)

    def set(self, **pins: int) -> None:
        for name, level in pins.items():
            getattr(self._dut, name).value = level

    async def hold(self, cycles: int, **pins: int) -> None:
        """Set `pins`, and return after `cycles` rising edges have seen them."""
        self.set(**pins)
        if cycles > 1:
            await Timer((4 * cycles - 1) * self.period_ps // 4, "ps")
        if cycles > 0:
            await FallingEdge(self._dut.clk)

    async def reset(self) -> None:
        """Hold `rst` for one cycle, which must be enough."""
        await self.hold(1, rst=1)
        self.set(rst=0)


async def settle(dut: Dut, **pins: int) -> None:
    """Drive a design that has no clock, and let its outputs follow."""
    for name, level in pins.items():
        getattr(dut, name).value = level
    await Timer(1, "ns")
