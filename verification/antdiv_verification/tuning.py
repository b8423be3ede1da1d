"""The search that sets `classic-fast`, so that the tracker meets a fair baseline.

    python -m antdiv_verification.tuning [PICTURE]

It changes one setting at a time while that lowers the outage, from the present values.
"""

import sys
from collections.abc import Callable
from functools import cache
from statistics import geometric_mean

from antdiv_hdl import Classic
from antdiv_hdl.catalog import FAST_STEP_HZ
from antdiv_models.scenario import Scenario

from .engine.controller import FAST_REFERENCE_V, FAST_SMOOTHING_S, scenario_controller
from .engine.drive import drive

# Published figures use seeds below 1000.
DRIVES = (
    Scenario(layout="cross", speed_kmh=50, snr_db=47, seconds=3, seed=1001),
    Scenario(layout="corners", speed_kmh=50, snr_db=45, seconds=3, seed=1003),
)
# For the step rate, the smoothing and the reference: coarse, then fine.
FACTORS = ((2.0, 2.0, 1.4), (1.4, 1.4, 1.12))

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
    outages = []
    for base in DRIVES:
        scenario = base.replace(picture=picture, smoothing_ms=smoothing_ms, reference_v=reference_v)
        fast = scenario_controller(Classic(step_hz=step_hz, holdoff_s=0), scenario)
        score = drive(scenario, fast)
        outages.append(max(score.outage, 1 / score.lines))
    shares = " ".join(f"{outage:.2%}" for outage in outages)
    print(f"{step_hz:g} Hz, {smoothing_ms:g} ms, {reference_v:g} V: {shares}", flush=True)
    return geometric_mean(outages)


if __name__ == "__main__":
    picture = sys.argv[1] if sys.argv[1:] else "card"
    start = FAST_STEP_HZ, FAST_SMOOTHING_S * 1e3, FAST_REFERENCE_V
    found = search(start, lambda settings: mean_outage(picture, *settings))
    print("Best step rate, smoothing and reference:", *found)
