"""`nox -s synth`: build every board and hold each controller to its size and speed."""

import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

from antdiv_hdl.catalog import CONTROLLERS, make_controller
from antdiv_hdl.toolchain.tools import ToolError

from .boards import BOARDS, Board
from .build import CLOCK_MHZ, bitstream_name, build
from .pins import default_pins

LIMITS = {name: entry.limits for name, entry in CONTROLLERS.items() if entry.limits}


def sign_off(controller: str, board: Board, out: Path) -> tuple[bool, str]:
    """Build into `out`, and return whether the limits are met, with a line that says so."""
    label = f"{controller} on {board.name}"
    bitstream = out / bitstream_name(board, controller)
    bitstream.unlink(missing_ok=True)
    try:
        result = build(make_controller(controller), board, default_pins(board, controller))
    except (ToolError, ValueError) as error:
        return False, f"FAIL {label}: {error}"
    limits = LIMITS[controller]
    least_mhz = limits.clock_multiple * CLOCK_MHZ
    passed = result.logic_cells <= limits.logic_cells and result.fmax_mhz >= least_mhz
    bitstream.write_bytes(result.bitstream)
    bitstream.with_suffix(".log").write_text(result.log)
    return passed, (
        f"{'pass' if passed else 'FAIL'} {label}: {result.logic_cells} logic cells "
        f"(at most {limits.logic_cells}), {result.fmax_mhz:.1f} MHz (at least {least_mhz:g})"
    )


def main(out: Path = Path("build/synth")) -> int:
    out.mkdir(parents=True, exist_ok=True)
    status = 0
    with ThreadPoolExecutor(2) as pool:
        jobs = [pool.submit(sign_off, *job, out) for job in product(LIMITS, BOARDS.values())]
        for job in jobs:
            passed, line = job.result()
            print(line, flush=True)
            status |= not passed
    return status


if __name__ == "__main__":
    sys.exit(main())
