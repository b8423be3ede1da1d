"""A sweep's results as rows. docs/sweeps.md documents the format."""

from importlib.metadata import version
from typing import Any

import numpy as np

from .jobs import REFERENCES, Result
from .plan import Measured, Sweep, curve_of
from .statistics import Estimate, advantage_db, mean_share

FORMAT_VERSION = 1
_COSTS = ("switches_per_s", "switches_in_picture_per_s", "agc_error_share")

Row = dict[str, Any]


def summarise(sweep: Sweep, measured: Measured, release: str | None = None) -> dict[str, Any]:
    """Return `gains`, a row for each controller and speed, and `outages`, one for each point."""
    gains, outages = [], []
    for speed_kmh in sweep.speeds_kmh:
        single, best = (curve_of(measured[name, speed_kmh]) for name in ("single", "best"))
        for name in (*REFERENCES[:2], *sweep.controllers, REFERENCES[2]):
            points = measured[name, speed_kmh]
            case = {"controller": name, "speed_kmh": speed_kmh}
            seconds = sweep.run_seconds(speed_kmh)
            rows = [case | _point(snr_db, points[snr_db], seconds) for snr_db in sorted(points)]
            outages += rows

            curve = curve_of(points) if points else None
            crossings_db = curve.crossings_db() if curve else None
            needed_db = None if crossings_db is None else float(crossings_db[0])
            gains.append(
                case
                | {"snr_db": needed_db}
                | _columns("gain_db", advantage_db(curve, single) if curve else None)
                | _columns("behind_best_db", advantage_db(best, curve) if curve else None)
                | {cost: _at(needed_db, rows, cost) for cost in _COSTS}
            )
    return {
        "version": FORMAT_VERSION,
        "antdiv": release or version("antdiv"),
        "scenario": sweep.scenario.model_dump(
            mode="json", exclude_none=True, exclude={"speed_kmh", "snr_db", "link", "seconds"}
        ),
        "runs": sweep.runs,
        "gains": gains,
        "outages": outages,
    }


def _point(snr_db: float, runs: list[Result], seconds: float) -> Row:
    outage = mean_share(np.array([run["snowy_lines"] / run["lines"] for run in runs]))
    row = {"snr_db": float(snr_db), "run_s": seconds} | _columns("outage", outage)
    if "switches" not in runs[0]:
        return row | dict.fromkeys(_COSTS)
    totals = {key: sum(run[key] for run in runs) for key in runs[0]}
    return row | {
        "switches_per_s": totals["switches"] / (seconds * len(runs)),
        "switches_in_picture_per_s": totals["switches_in_picture"] / (seconds * len(runs)),
        "agc_error_share": totals["agc_error_lines"] / totals["lines"],
    }


def _columns(name: str, estimate: Estimate | None) -> Row:
    return dict(zip([name, f"{name}_low", f"{name}_high"], estimate or [None] * 3, strict=True))


def _at(snr_db: float | None, rows: list[Row], key: str) -> float | None:
    if snr_db is None or rows[0][key] is None:
        return None
    return float(np.interp(snr_db, [row["snr_db"] for row in rows], [row[key] for row in rows]))
