"""Unbounded proof that a fault changes no output, for any inputs and resets from power-up."""

import tempfile
from pathlib import Path
from subprocess import TimeoutExpired

from antdiv_hdl.toolchain.tools import run_tool, yowasp_command, yowasp_environment

_PROOF_LIMIT_S = 60  # of wall time, so with room for a busy machine

# YoWASP has ABC only inside Yosys's `abc` pass, which wants its own network back afterwards.
# -j leaves out interpolation, which would ignore the time limit.
_ABC_SCRIPT = f"""
write_blif kept.blif
read_aiger miter.aig
dprove -j -T {_PROOF_LIMIT_S}
write_status verdict.txt
read_blif kept.blif
"""
_YOSYS_SCRIPT = """
read_rtlil netlist.il
copy dut original
{fault}
memory_map; dffunmap
setundef -zero -init
miter -equiv -flatten original dut miter
hierarchy -top miter; techmap; aigmap; opt_clean
write_aiger -zinit miter.aig
design -reset
read_verilog gate.v; techmap
abc -script prove.abc
"""


def is_equivalent(rtlil: str, fault: str) -> bool:
    """Return True only for a finished proof: a counterexample and a time-out are both False."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "netlist.il").write_text(rtlil)
        (folder / "gate.v").write_text(
            "module g(input a, b, output y); assign y = a & b; endmodule"
        )
        (folder / "prove.abc").write_text(_ABC_SCRIPT)
        (folder / "miter.ys").write_text(_YOSYS_SCRIPT.format(fault=fault))
        command = [*yowasp_command("yosys"), "-q", "-s", "miter.ys"]
        try:  # ABC keeps to its limit only between its steps
            run_tool("yosys", command, folder, yowasp_environment("yosys"), 2 * _PROOF_LIMIT_S)
        except TimeoutExpired:
            return False
        return (folder / "verdict.txt").read_text().startswith("snl_UNSAT")
