"""A measured route through the classic controller under cocotb, for reports."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from antdiv_models.scenarios.routes import route_levels
from antdiv_models.video.standards import SNOWY_DB

from ..designs.classic import CLOSED_LOOP
from ..designs.description import Bench

# The hold-off and the wait for a step take 0.15 s. The rest is for a level just below the trip
# point, where the comparator chatters and the hold-off fills more slowly.
DWELL_S = 0.5


@dataclass(frozen=True)
class RouteRun:
    """`signals` has an entry a cycle for p1 (volts), p2 to p14 (0 or 1) and ant (one-hot).

    `levels` has a row for each stop. `antenna` is its column in use at the end of each, from 0.
    """

    levels: NDArray[np.float64]
    snow_below: float
    dwell_s: float
    clock_hz: float
    signals: dict[str, NDArray]
    antenna: NDArray[np.int64]

    @property
    def in_use(self) -> NDArray[np.float64]:
        return self.levels[np.arange(len(self.levels)), self.antenna]

    @property
    def snowy_points(self) -> int:
        return int(np.sum(self.in_use < self.snow_below))


def play_route(
    name: str, snow_below: float, *, waveform: Path | None = None, simulator: str = "verilator"
) -> RouteRun:
    """Play each stop of the named route. The picture turns snowy at the level `snow_below`."""
    levels = route_levels(name)
    with tempfile.TemporaryDirectory() as scratch:
        record = Path(scratch) / "route.npz"
        settings = {"snr_db": levels - snow_below + SNOWY_DB, "dwell_s": DWELL_S, "record": record}
        bench = Bench("classic.route", settings=settings)
        CLOSED_LOOP.run(bench, waveform=waveform, simulator=simulator)
        with np.load(record) as pins:
            signals = {"p1": pins["p1"], "p2": pins["noisy"]}
            signals |= {pin: pins[pin] for pin in [*(f"p{n}" for n in range(3, 15)), "ant"]}
    at_ends = signals["ant"].reshape(len(levels), -1)[:, -1]
    antenna = np.log2(at_ends).astype(np.int64)
    clock_hz = CLOSED_LOOP.parameters["clock_hz"]
    return RouteRun(levels, snow_below, DWELL_S, clock_hz, signals, antenna)


def run_closed_loop_benches() -> list[str]:
    """Return the names of the closed-loop tests, or raise if one fails."""
    return [test for bench in CLOSED_LOOP.benches for test in CLOSED_LOOP.run(bench)]
