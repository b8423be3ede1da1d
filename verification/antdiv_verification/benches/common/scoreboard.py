"""Holds a design's outputs against a reference model, on every cycle."""

from typing import Protocol

from .monitors import Sample


class Model(Protocol):
    """What a clocked design should do. A model imports nothing from the design."""

    @property
    def inputs(self) -> tuple[str, ...]:
        """The input pins, other than `clk` and `rst`."""

    def reset(self) -> None: ...

    def outputs(self) -> Sample:
        """Return what the output pins should show now."""

    def clock(self, pins: Sample) -> None:
        """Take one rising edge."""


class Scoreboard:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._cycle = 0
        model.reset()

    def check(self, sample: Sample) -> None:
        for name, expected in self._model.outputs().items():
            assert sample[name] == expected, f"{name} in cycle {self._cycle}, of {sample}"
        self._cycle += 1
        if sample["rst"]:
            self._model.reset()
        else:
            self._model.clock(sample)
