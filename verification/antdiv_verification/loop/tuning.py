"""The search that sets `classic-fast`, so that the tracker meets a fair baseline.

    python -m antdiv_verification.tuning [PICTURE]

It changes one setting at a time while that lowers the outage, from the present values.
"""

import math
from collections.abc import Callable
from functools import cache
from statistics import geometric_mean

from antdiv_hdl.catalog import described
from antdiv_models.scenarios.scenario import Scenario

from .engine.drive import drive

# Published figures use seeds below 1000.
CLEAN = Scenario(speed_kmh=0, rician_k=1e6, snr_db=44, seconds=0.2, seed=1000)
DRIVES = (
    Scenario(layout="cross", speed_kmh=15, snr_db=44, seconds=5, seed=1002),
    Scenario(layout="cross", speed_kmh=50, snr_db=47, seconds=3, seed=1001),
    Scenario(layout="corners", speed_kmh=50, snr_db=45, seconds=3, seed=1003),
)
# For the step rate, the smoothing and the reference: coarse, then fine.
FACTORS = ((1.6, 2.0, 1.3), (1.25, 1.4, 1.12))

Settings = tuple[float, ...]


def search(start: Settings, cost: Callable[[Settings], float]) -> Settings:
    best, cost = start, cache(cost)
    for factors in FACTORS:
        previous = None
        while best != previous:
            previous = best
            for index, factor in enumerate(factors):
                values = [float(f"{best[index] * factor**power:.3g}") for power in (0, 1, -1)]
                best = min(((*best[:index], v, *best[index + 1 :]) for v in values), key=cost)
    return best


def mean_outage(picture: str, step_hz: float, smoothing_ms: float, reference_v: float) -> float:
    """Return infinity for settings that never rest, even on a clean picture."""
    settings = {"step_hz": step_hz, "smoothing_ms": smoothing_ms, "reference_v": reference_v}
    print(f"{step_hz:g} Hz, {smoothing_ms:g} ms, {reference_v:g} V:", end=" ")
    if drive(CLEAN.replace(picture=picture, **settings), "classic-fast").switches:
        print("restless", flush=True)
        return math.inf
    scores = [
        drive(d.replace(picture=picture, **settings), "classic-fast", references=False)
        for d in DRIVES
    ]
    print(*(f"{score.outage:.2%}" for score in scores), flush=True)
    return geometric_mean(max(score.outage, 1 / score.lines) for score in scores)


def main(picture: str = "card") -> None:
    fast = described("classic-fast")
    start = fast.settings["step_hz"], fast.trims["smoothing_s"] * 1e3, fast.trims["reference_v"]
    found = search(start, lambda settings: mean_outage(picture, *settings))
    print("Best step rate, smoothing and reference:", *found)
