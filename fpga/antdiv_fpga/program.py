"""Writing a bitstream to a board's flash."""

import re
import shutil
from pathlib import Path

from antdiv_hdl.toolchain.tools import ToolError, run_tool

from .boards import Board

# iceprog says the same for an absent board as for one that the user may not open.
_ABSENT = re.compile(r"Can't find iCE FTDI USB device|device not found", re.IGNORECASE)
_UNOPENED = re.compile(r"unable to open ftdi device", re.IGNORECASE)
_ACCESS = "on Linux your user also needs a udev rule for USB vendor 0403"


def find_programmer() -> Path:
    for name in "openFPGALoader", "iceprog":
        if found := shutil.which(name):
            return Path(found).absolute()
    raise ToolError(
        "--program needs openFPGALoader or iceprog, and neither is on PATH. Install one: "
        "sudo apt install openfpgaloader, or brew install openfpgaloader"
    )


def program(programmer: Path, board: Board, bitstream: Path) -> None:
    options = []
    if programmer.stem != "iceprog":
        options = ["--board", "ice40_generic", "--cable", board.cable, "--write-flash", "--verify"]
    try:
        run_tool(programmer.stem, [programmer, *options, bitstream.absolute()], bitstream.parent)
    except ToolError as error:
        if _ABSENT.search(str(error)):
            problem = f"found no {board.title} on USB. Plug it in with a data cable; {_ACCESS}."
        elif _UNOPENED.search(str(error)):
            problem = f"cannot open the {board.title}. Close any program that uses it; {_ACCESS}."
        else:
            raise ToolError(f"{error}\nThe bitstream is in {bitstream}") from error
        raise ToolError(f"{programmer.stem} {problem} The bitstream is in {bitstream}") from error
