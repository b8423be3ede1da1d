"""Drives a design and its twin together."""

import inspect
import random
from collections.abc import Callable
from typing import Any

from ..common.drivers import Dut, PinDriver
from ..common.monitors import Sample, read

Observer = Callable[[Any, Sample], object]


class Lockstep:
    """Compares every output with the twin's at the end of each `hold`.

    The tracker's times are long, so Python sleeps through a hold rather than waking on each edge.
    `seen` has the design's outputs. `observe` gets the twin and the pins before each hold.
    """

    def __init__(self, dut: Dut, twin: Callable[[], Any], observe: Observer | None) -> None:
        self._new_twin, self._observe = twin, observe
        self._driver = PinDriver(dut, 12e6)
        self.twin = twin()
        self._outputs = {name: getattr(dut, name) for name in self.twin.OUTPUTS}
        self.pins: Sample = dict.fromkeys(inspect.signature(self.twin.clock).parameters, 0)
        self.seen: Sample = {}
        self.cycle = 0

    @classmethod
    async def start(
        cls, dut: Dut, twin: Callable[[], Any], observe: Observer | None = None
    ) -> "Lockstep":
        """Reset the design, with its inputs low."""
        self = cls(dut, twin, observe)
        await self._driver.start(rst=1, **self.pins)
        self._driver.set(rst=0)
        self._compare()
        return self

    async def hold(self, cycles: int, **pins: int) -> None:
        changed = {name: int(level) for name, level in pins.items() if level != self.pins[name]}
        self.pins |= changed
        if self._observe:
            self._observe(self.twin, self.pins)
        clock, levels = self.twin.clock, tuple(self.pins.values())
        for _ in range(cycles):
            clock(*levels)
        await self._driver.hold(cycles, **changed)
        self.cycle += cycles
        self._compare()

    async def pulse(self, name: str, *, then: int = 1, **pins: int) -> None:
        """Raise one pin for a cycle, and lower it for `then` more."""
        await self.hold(1, **{name: 1}, **pins)
        await self.hold(then, **{name: 0})

    async def reset(self) -> None:
        """Reset for one cycle. The next `hold` compares, as some outputs follow the inputs."""
        await self._driver.reset()
        self.twin = self._new_twin()

    async def shake(self, cycles: int, *, resets: float = 0.01, **draws: Callable[[], int]) -> None:
        """Draw the named pins afresh on each cycle, whatever protocol they should follow."""
        for _ in range(cycles):
            if random.random() < resets:
                await self.reset()
            await self.hold(1, **{name: draw() for name, draw in draws.items()})

    def _compare(self) -> None:
        self.seen = {name: read(pin) for name, pin in self._outputs.items()}
        for name, level in self.seen.items():
            expected = getattr(self.twin, name)
            assert level == expected, f"{name} after cycle {self.cycle}, with inputs {self.pins}"


def chance(share: float) -> Callable[[], int]:
    return lambda: random.random() < share


def between(lowest: int, highest: int) -> Callable[[], int]:
    return lambda: random.randint(lowest, highest)
