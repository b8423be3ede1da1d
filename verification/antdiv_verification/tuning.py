"""The search that sets `classic-fast`, so that the tracker meets a fair baseline.

    python -m antdiv_verification.tuning

It changes one setting at a time while that lowers the outage, from the present values.
"""

from functools import cache

import numpy as np

from antdiv_hdl import Classic
from antdiv_hdl.catalog import FAST_STEP_HZ
from antdiv_models.scenario import Scenario
from antdiv_models.standards import PAL

from .engine.controller import FAST_REFERENCE_V, FAST_SMOOTHING_S, wrap
from .engine.drive import drive

# Published figures use seeds below 1000.
DRIVES = (
    Scenario(layout="cross", speed_kmh=50, snr_db=45, seconds=3, seed=1001),
    Scenario(layout="cross", speed_kmh=120, snr_db=47, seconds=1.5, seed=1002),
    Scenario(layout="corners", speed_kmh=50, snr_db=41, seconds=3, seed=1003),
)
# Step rate, smoothing, reference.
FACTORS = ((2.0, 2.0, 1.15), (1.4, 1.4, 1.05))


@cache
def mean_outage(step_hz: float, smoothing_s: float, reference_v: float) -> float:
    outages = []
    for scenario in DRIVES:
        design = Classic(step_hz=step_hz, holdoff_s=0)
        fast = wrap(design, PAL, scenario.ports, smoothing_s=smoothing_s, reference_v=reference_v)
        outages.append(drive(scenario, fast).outage)
    shares = " ".join(f"{outage:.2%}" for outage in outages)
    print(f"{step_hz:g} Hz, {smoothing_s * 1e6:g} µs, {reference_v:g} V: {shares}", flush=True)
    return float(np.exp(np.mean(np.log(outages))))


def search() -> tuple[float, ...]:
    best: tuple[float, ...] = (FAST_STEP_HZ, FAST_SMOOTHING_S, FAST_REFERENCE_V)
    for factors in FACTORS:
        previous = None
        while best != previous:
            previous = best
            for index, factor in enumerate(factors):
                values = [float(f"{best[index] * factor**power:.3g}") for power in (0, 1, -1)]
                trials = [(*best[:index], value, *best[index + 1 :]) for value in values]
                best = min(trials, key=lambda trial: mean_outage(*trial))
    return best


if __name__ == "__main__":
    print("Best step rate, smoothing and reference:", *search())
