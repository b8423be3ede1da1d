"""Stand-alone Verilog."""

import re
import tempfile
from pathlib import Path

from amaranth.back import rtlil
from amaranth.lib import wiring

from .tools import small_yosys

_UNDEFINED_START = re.compile(r"(parameter \\INIT_VALUE \d+')(x+)")


def _zeros(found: re.Match[str]) -> str:
    return found[1] + "0" * len(found[2])


def to_rtlil(design: wiring.Component, name: str) -> str:
    """Return the design as Yosys text, free of this machine's source paths."""
    return str(rtlil.convert(design, name=name, emit_src=False))


def to_verilog(design: wiring.Component, name: str) -> str:
    """Return Verilog whose top module is `name`.

    `proc` turns processes into continuous assignments. Left as `always @*` blocks, they would
    stay X in a four-state simulator until an input changed. Amaranth leaves a memory's output
    undefined until it is first read, which would spread; it starts at zero, as an iCE40's does.
    """
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "design.il").write_text(_UNDEFINED_START.sub(_zeros, to_rtlil(design, name)))
        small_yosys(
            "read_rtlil design.il; proc -norom; memory_collect; write_verilog -noattr design.v",
            folder,
        )
        return (folder / "design.v").read_text()
