# amaranth: UnusedElaboratable=no
"""A design with named properties, invariants and covers around it."""

from collections.abc import Sequence

from amaranth import ClockDomain, Elaboratable, Fragment, Module, Mux, Signal, Value
from amaranth.back import rtlil


class Checks:
    """Collects the statements about `design`, whose `inputs` and reset the solver drives freely.

    A *property* is a promise to the user. An *invariant* is a fact about the design's private
    state, and is there to make the properties inductive; it is proved with them.
    Nothing is assumed. Add any other monitor logic to `m`.
    """

    def __init__(self, design: Elaboratable, inputs: Sequence[Signal]) -> None:
        self.m = Module()
        self.m.domains.sync = self._domain = ClockDomain()
        # Elaborated at once, so that merely listing the names does not leave it "never used".
        self.m.submodules.design = Fragment.get(design, platform=None)
        self.reset: Signal = self._domain.rst
        self.inputs = [self._domain.clk, self._domain.rst, *inputs]
        self.properties: dict[str, Signal] = {}
        self.invariants: dict[str, Signal] = {}
        self.covers: dict[str, Signal] = {}

    def require(self, name: str, then: Value, *, when: Value | None = None) -> None:
        """State a property. `when` gets the cover NAME_applies, so that it cannot be vacuous."""
        if when is not None:
            self.cover(f"{name}_applies", when)
            then = ~when.bool() | then.bool()
        self._add(self.properties, name, then)

    def invariant(self, name: str, condition: Value) -> None:
        self._add(self.invariants, name, condition)

    def cover(self, name: str, condition: Value) -> None:
        self._add(self.covers, name, condition)

    def named(self, name: str, value: Value) -> Signal:
        """Return `value` as a signal, which is built once and shows in a trace."""
        signal = Signal(value.shape(), name=name)
        self.m.d.comb += signal.eq(value)
        return signal

    def past(
        self, value: Value, cycles: int = 1, *, init: int = 0, reset_less: bool = False
    ) -> Value:
        """Return `value` as it was `cycles` ago. Before the last reset it reads as `init`."""
        for _ in range(cycles):
            delayed = Signal(value.shape(), init=init, reset_less=reset_less, name="past")
            self.m.d.sync += delayed.eq(value)
            value = delayed
        return value

    def streak(self, name: str, condition: Value, *, most: int, init: int = 0) -> Signal:
        """Return for how many cycles before this one `condition` has held, up to `most`."""
        count = Signal(range(most + 1), init=init, name=name)
        self.m.d.sync += count.eq(Mux(condition, count + (count != most), 0))
        self.invariant(f"{name}_in_range", count <= most)
        return count

    def to_rtlil(self, name: str) -> str:
        """Return a module that has an output `is_NAME` for each statement."""
        outputs = (self.properties | self.invariants | self.covers).values()
        return str(rtlil.convert(self.m, name=name, ports=[*self.inputs, *outputs], emit_src=False))

    def _add(self, group: dict[str, Signal], name: str, condition: Value) -> None:
        if name in self.properties | self.invariants | self.covers:
            raise ValueError(f"two statements are named {name}")
        group[name] = Signal(name=f"is_{name}")
        self.m.d.comb += group[name].eq(condition.bool())
