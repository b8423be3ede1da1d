"""Connects a driver, a monitor and a scoreboard to a clocked design."""

from .. import settings
from .drivers import Dut, PinDriver
from .monitors import CycleMonitor
from .scoreboard import Model, Scoreboard


async def start(dut: Dut, model: Model, **pins: int) -> tuple[PinDriver, CycleMonitor]:
    """Reset the design with its inputs low, or at `pins`. Cycle 0 is the first after reset."""
    driver = PinDriver(dut, settings().get("clock_hz", 1e6))
    await driver.start(**dict.fromkeys(model.inputs, 0) | pins, rst=1)
    driver.set(rst=0)
    scoreboard = Scoreboard(model)
    monitor = CycleMonitor(dut, ["rst", *model.inputs, *model.outputs()])
    monitor.listeners.append(scoreboard.check)
    return driver, monitor
