"""Monitors: they read pins, never drive them, and fail the test on an X or a Z."""

from collections.abc import Callable, Iterable
from itertools import pairwise

import cocotb
from cocotb.simtime import get_sim_time
from cocotb.triggers import FallingEdge, ReadOnly

from .drivers import Dut

Sample = dict[str, int]


def read(pin: Dut) -> int:
    bits = str(pin.value)
    assert not bits.strip("01"), f"{pin._name} is {bits}"
    return int(bits, 2)


def now_s() -> float:
    return get_sim_time("ps") * 1e-12


def antenna_number(ant: int) -> int:
    """Return the antenna, from 1 to 4, that the select pins stand for."""
    assert ant in (1, 2, 4, 8), f"ant is {ant:04b}, not one antenna"
    return ant.bit_length()


class CycleMonitor:
    """Samples the named pins once a cycle, as the next rising edge will see them.

    Start it on a falling edge. Each sample is kept, and given to each of `listeners`.
    """

    def __init__(self, dut: Dut, names: Iterable[str]) -> None:
        self.samples: list[Sample] = []
        self.listeners: list[Callable[[Sample], object]] = []
        cocotb.start_soon(self._run(dut.clk, {name: getattr(dut, name) for name in names}))

    def changes(self, name: str) -> list[tuple[int, int]]:
        """Return the cycle and the new value of each change of a pin."""
        pairs = enumerate(pairwise(sample[name] for sample in self.samples), start=1)
        return [(cycle, new) for cycle, (old, new) in pairs if new != old]

    async def _run(self, clk: Dut, pins: dict[str, Dut]) -> None:
        while True:
            await ReadOnly()
            sample = {name: read(pin) for name, pin in pins.items()}
            self.samples.append(sample)
            for listener in self.listeners:
                listener(sample)
            await FallingEdge(clk)


class ChangeMonitor:
    """Notes when a pin changes, in seconds from now. It costs nothing between changes."""

    def __init__(self, pin: Dut, decode: Callable[[int], int] = int) -> None:
        self.times_s: list[float] = []
        self.values: list[int] = []
        self.value = decode(read(pin))
        cocotb.start_soon(self._run(pin, decode, now_s()))

    async def _run(self, pin: Dut, decode: Callable[[int], int], start_s: float) -> None:
        while True:
            await pin.value_change
            await ReadOnly()  # a netlist's bits change one at a time within an instant
            value = decode(read(pin))
            if value != self.value:
                self.value = value
                self.values.append(value)
                self.times_s.append(now_s() - start_s)
