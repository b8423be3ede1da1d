"""Judges each fault of a design."""

import os
import random
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Literal

from ...benches.designs.description import Design, Unit
from ...benches.launch.launcher import BenchFailure
from .equivalence import is_equivalent
from .netlist import Netlist, mutable_netlist

Outcome = Literal["caught", "equivalent", "waived", "survived"]


@dataclass(frozen=True)
class Verdict:
    """`test` is the one that caught the fault, if any did."""

    unit: str
    number: int
    fault: str
    outcome: Outcome
    test: str = ""

    def __str__(self) -> str:
        by = f" by {self.test}" if self.test else ""
        return f"{self.unit} fault {self.number} {self.outcome}{by}: {self.fault}"


def judge_design(
    design: Design, *, sample: int | None = None, seed: int = 1, jobs: int | None = None
) -> Iterator[Verdict]:
    """Yield a verdict on every fault, or on `sample` of them chosen by `seed`."""
    faults = [(unit.name, number) for unit in design.units for number in range(1, unit.faults + 1)]
    if sample is not None and sample < len(faults):
        faults = random.Random(seed).sample(faults, sample)
    with ThreadPoolExecutor(jobs or os.cpu_count()) as pool:
        for unit in design.units:
            if numbers := sorted(number for name, number in faults if name == unit.name):
                netlist = mutable_netlist(unit.build(), unit.faults, wiring_only=unit.wiring_only)
                # A bench that failed anyway would seem to catch every fault.
                list(pool.map(partial(unit.run, hdl=netlist.hdl), unit.benches))
                yield from pool.map(partial(judge, unit, netlist), numbers)


def judge(unit: Unit, netlist: Netlist, number: int) -> Verdict:
    fault = netlist.faults[number]
    # Most faults that pass the first bench are harmless, and a proof is quicker than the rest. But
    # not of a whole tracker, with its memories.
    prove_after = unit.benches[-1 if unit.wiring_only else 0]
    for bench in unit.benches:
        try:
            unit.run(bench, netlist.hdl, plusargs=[f"+fault={number}"], stop_at_failure=True)
        except BenchFailure as failure:
            test = f"{bench.module}.{next(iter(failure.failures))}"
            return Verdict(unit.name, number, fault, "caught", test)
        if (
            bench is prove_after
            and fault not in unit.harmless
            and is_equivalent(netlist.rtlil, fault)
        ):
            return Verdict(unit.name, number, fault, "equivalent")
    return Verdict(unit.name, number, fault, "waived" if fault in unit.harmless else "survived")
