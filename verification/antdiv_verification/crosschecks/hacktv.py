"""Composite video from hacktv, a generator that shares nothing with ours."""

import shutil
import subprocess
import tempfile
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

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
    return _run(mode, round(seconds * rate_hz), rate_hz, ["--vits"] * vits)


def hacktv_signal(
    mode: str, seconds: float, rate_hz: float, *options: str
) -> NDArray[np.complex64]:
    """Return the same bars, modulated, about their carrier; `mode` is such as g, m or pal-fm."""
    return _run(mode, 2 * round(seconds * rate_hz), rate_hz, options).view(np.complex64)


def _run(mode: str, count: int, rate_hz: float, options: Sequence[str]) -> Samples:
    if not shutil.which("hacktv"):
        raise ToolError("hacktv is not installed; run: sudo apt-get install hacktv")
    # Without "-o file:" hacktv would transmit on a radio. It never stops by itself.
    command = ["hacktv", "-o", "file:-", "-t", "int16", "-m", mode, "-s", str(round(rate_hz))]
    command += [*options, "test:colourbars"]
    size = 2 * count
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
