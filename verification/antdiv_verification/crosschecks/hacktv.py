"""Composite video from hacktv, a generator that shares nothing with ours."""

import shutil
import subprocess
import tempfile

import numpy as np

from antdiv_hdl.toolchain.tools import ToolError
from antdiv_models.video.standards import SAMPLE_RATE_HZ, Samples

_FULL_SCALE = 32767  # one volt


def hacktv_video(
    mode: str, seconds: float, *, rate_hz: float = SAMPLE_RATE_HZ, vits: bool = False
) -> Samples:
    """Return hacktv's colour bars in volts from the start of line 1; `mode` is pal or ntsc.

    `vits` adds test lines. hacktv makes each line a whole number of samples, so its NTSC line is
    right only at a rate such as 13.5 MHz; at 12 MHz it is 0.04 % long.
    """
    if not shutil.which("hacktv"):
        raise ToolError("hacktv is not installed; run: sudo apt-get install hacktv")
    # Without "-o file:" hacktv would transmit on a radio. It never stops by itself.
    command = ["hacktv", "-o", "file:-", "-t", "int16", "-m", mode, "-s", str(round(rate_hz))]
    command += [*["--vits"] * vits, "test:colourbars"]
    size = 2 * round(seconds * rate_hz)
    with tempfile.TemporaryFile() as log:
        with subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=log
        ) as process:
            assert process.stdout is not None
            try:
                data = process.stdout.read(size)
            finally:
                process.kill()
        if len(data) < size:
            log.seek(0)
            raise ToolError(f"hacktv stopped early:\n{log.read().decode(errors='replace')}")
    return (np.frombuffer(data, np.int16) / _FULL_SCALE).astype(np.float32)
