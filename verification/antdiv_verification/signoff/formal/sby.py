"""One SymbiYosys run, with z3, on any Yosys script."""

import os
import re
import shlex
import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, files
from pathlib import Path
from typing import Literal

from antdiv_hdl.toolchain.tools import ToolError, run_tool, yowasp_command, yowasp_environment

Mode = Literal["prove", "bmc", "cover"]

_EVENT = re.compile(
    r"engine_0(?:\.(?P<case>\w+))?: ##[ \d:]+ (?:"
    r"Assert failed in \S+: (?P<failed>\S+)"
    r"|Reached cover statement in step \d+ at \S+: (?P<reached>\S+)"
    r"|Unreached cover statement at \S+: (?P<unreached>\S+)"
    r"|Writing trace to VCD file: (?P<trace>\S+))"
)


@dataclass(frozen=True)
class Outcome:
    """What the solver found. The dictionaries map a statement's label to its waveform file.

    `violated` holds true counterexamples, which begin at the initial state. Those in
    `not_inductive` begin in a state that the design may never reach.
    """

    passed: bool
    violated: dict[str, Path]
    not_inductive: dict[str, Path]
    reached: dict[str, Path]
    unreached: list[str]


def run_sby(
    folder: Path, *, mode: Mode, depth: int, script: str, sources: Mapping[str, str]
) -> Outcome:
    """Check the design that `script` makes of `sources` (file name: text), replacing `folder`.

    The script must choose the top module. `depth` is the length of the induction for "prove",
    and the number of cycles to search for "bmc" and "cover".
    """
    environment = yowasp_environment("sby")
    environment["PATH"] = os.pathsep.join([str(_z3_folder()), environment.get("PATH", os.defpath)])
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for name, text in sources.items():
        (folder / name).write_text(text)
    sections = {
        # The verdict comes from the status file, so any verdict is "expected".
        "options": f"mode {mode}\ndepth {depth}\nexpect pass,fail,unknown",
        "engines": "smtbmc --unroll z3",
        "script": script,
        "files": "\n".join(sources),
    }
    (folder / "job.sby").write_text("".join(f"[{k}]\n{v}\n\n" for k, v in sections.items()))

    command = [*yowasp_command("sby"), "job.sby"]
    for flag, tool in ("yosys", "yosys"), ("smtbmc", "yosys-smtbmc"), ("witness", "yosys-witness"):
        command += [f"--{flag}", shlex.join(yowasp_command(tool))]
    log = run_tool("SymbiYosys", command, folder, environment)
    return _read_outcome(log, folder / "job")


def _z3_folder() -> Path:
    with suppress(PackageNotFoundError):
        for file in files("z3-solver") or []:
            if file.name in ("z3", "z3.exe"):
                return Path(str(file.locate())).resolve().parent
    raise ToolError("the proofs need z3: pip install 'antdiv[verify]'")


def _read_outcome(log: str, job: Path) -> Outcome:
    violated: dict[str, Path] = {}
    not_inductive: dict[str, Path] = {}
    reached: dict[str, Path] = {}
    unreached = []
    # The base case and the induction run side by side, and each names a trace after its labels.
    awaiting_trace: dict[str | None, list[tuple[dict[str, Path], str]]] = {}
    for event in _EVENT.finditer(log):
        waiting = awaiting_trace.setdefault(event["case"], [])
        if event["failed"]:
            found = not_inductive if event["case"] == "induction" else violated
            waiting.append((found, event["failed"]))
        elif event["reached"]:
            waiting.append((reached, event["reached"]))
        elif event["unreached"]:
            unreached.append(event["unreached"])
        else:
            for found, label in awaiting_trace.pop(event["case"]):
                found[label] = job / event["trace"]
    passed = (job / "status").read_text().startswith("PASS")
    return Outcome(passed, violated, not_inductive, reached, unreached)
