"""Proving one set of checks, reaching its covers, and saying what failed."""

import shutil
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from .checks import Checks
from .sby import Mode, Outcome, run_sby


@dataclass(frozen=True)
class Proof:
    """`checks` builds the design and its statements afresh.

    `depth` is the length of the induction, and `cover_depth` how many cycles a cover may take.
    Without `from_reset`, covers start in any state where every property and invariant has held
    for `depth` cycles: for designs whose timers are too long to unroll.
    """

    name: str
    checks: Callable[[], Checks]
    depth: int
    cover_depth: int
    from_reset: bool = True


@dataclass(frozen=True)
class Failure:
    name: str
    reason: str
    trace: Path | None = None

    def __str__(self) -> str:
        return f"{self.name} {self.reason}" + (f"; trace: {self.trace}" if self.trace else "")


def run_proof(proof: Proof, folder: Path) -> list[Failure]:
    """Prove everything and reach every cover, leaving NAME.vcd files in `folder`."""
    shutil.rmtree(folder, ignore_errors=True)
    return prove(proof, folder) or reach_covers(proof, folder)


def prove(proof: Proof, folder: Path) -> list[Failure]:
    checks = proof.checks()
    if not checks.properties:
        return [Failure(proof.name, "states no property")]
    statements = _statements("assert", checks.properties | checks.invariants)
    outcome = _run(checks, statements, folder / "prove", "prove", proof.depth)
    if outcome.passed:
        return []
    if proof.from_reset:
        # An invariant tends to break first, but the broken promise is the more useful news.
        violated = search(proof.checks(), folder, depth=proof.cover_depth)
        if violated:
            return violated
    return (
        _failures(outcome.violated, "is violated", folder)
        or _failures(outcome.not_inductive, "fails its induction step", folder)
        or [Failure(proof.name, f"is not proved; see {folder / 'prove'}")]
    )


def search(
    checks: Checks, folder: Path, *, depth: int, sources: Mapping[str, str] | None = None
) -> list[Failure]:
    """Look for a violated property within `depth` cycles of power-up, ignoring the invariants.

    `sources` (file name: RTLIL or Verilog) define any modules that the design only instantiates.
    """
    statements = _statements("assert", checks.properties)
    outcome = _run(checks, statements, folder / "search", "bmc", depth, sources=sources)
    return _failures(outcome.violated, "is violated", folder)


def reach_covers(proof: Proof, folder: Path) -> list[Failure]:
    checks = proof.checks()
    if not checks.covers:
        return [Failure(proof.name, "has no cover")]
    if proof.from_reset:
        statements, preparation = _statements("cover", checks.covers), ""
    else:
        statements = [
            *_statements("assume", checks.properties | checks.invariants),
            "reg [15:0] age = 0;",
            "always @(posedge clk) age <= age + 1;",
            *_statements("cover", checks.covers, guard=f"age >= {proof.depth} && "),
        ]
        preparation = "setattr -unset init"
    outcome = _run(checks, statements, folder / "cover", "cover", proof.cover_depth, preparation)
    for name, trace in outcome.reached.items():
        shutil.copyfile(trace, folder / f"{name}.vcd")
    reason = f"is not reached in {proof.cover_depth} cycles"
    return [Failure(name, reason) for name in checks.covers if name not in outcome.reached]


def _statements(kind: str, names: Iterable[str], guard: str = "") -> list[str]:
    return [f"always @* {name}: {kind} ({guard}is_{name});" for name in names]


def _failures(traces: Mapping[str, Path], reason: str, folder: Path) -> list[Failure]:
    return [
        Failure(name, reason, shutil.copyfile(trace, folder / f"{name}.vcd"))
        for name, trace in traces.items()
    ]


def _run(
    checks: Checks,
    statements: list[str],
    folder: Path,
    mode: Mode,
    depth: int,
    preparation: str = "",
    sources: Mapping[str, str] | None = None,
) -> Outcome:
    """Amaranth cannot label an assertion, so a Verilog top level does, for the solver's reports."""
    inputs = ", ".join(f"input [{len(port) - 1}:0] {port.name}" for port in checks.inputs)
    outputs = [f"is_{name}" for name in checks.properties | checks.invariants | checks.covers]
    connections = ", ".join(f".{n}({n})" for n in [*(p.name for p in checks.inputs), *outputs])
    top = [
        f"module top({inputs});",
        f"wire {', '.join(outputs)};",
        f"checks checks({connections});",
        *statements,
        "endmodule\n",
    ]
    design = {"checks.il": checks.to_rtlil("checks"), **(sources or {})}
    script = [
        *(f"read_{'rtlil' if name.endswith('.il') else 'verilog'} {name}" for name in design),
        preparation,
        "read_verilog -formal top.v",
        "prep -flatten -top top",
        # A proof then holds whatever the tables and buffers say, and the solver need not read them.
        "cutpoint t:$mem_v2",
        "opt_clean",
    ]
    return run_sby(
        folder,
        mode=mode,
        depth=depth,
        script="\n".join(script),
        sources=design | {"top.v": "\n".join(top)},
    )
