"""A sweep's results as rows. docs/sweeps.md documents the format."""

from importlib.metadata import version
from typing import Any

import numpy as np

from antdiv_models.scenarios.channel import implied_keys

from .jobs import DAMAGED, Result, references
from .plan import Measured, Sweep, curve_of
from .statistics import Estimate, advantage_db, mean_share

FORMAT_VERSION = 1
_COSTS = (
    "switches_per_s",
    "switches_in_picture_per_s",
    "agc_error_share",
    *DAMAGED,
    "audio_snr_db",
)

Row = dict[str, Any]


def summarise(sweep: Sweep, measured: Measured, release: str | None = None) -> dict[str, Any]:
    """Return `gains`, a row for each controller and speed, and `outages`, one for each point."""
    gains, outages = [], []
    *lesser, _ = references(sweep.scenario)
    for speed_kmh in sweep.speeds_kmh:
        single, best = (curve_of(measured[name, speed_kmh]) for name in ("single", "best"))
        for name in (*lesser, *sweep.controllers, "best"):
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
        )
        | implied_keys(sweep.scenario),
        "runs": sweep.runs,
        "gains": gains,
        "outages": outages,
    }


def _point(snr_db: float, runs: list[Result], seconds: float) -> Row:
    outage = mean_share(np.array([run["snowy_lines"] / run["lines"] for run in runs]))
    row = {"snr_db": float(snr_db), "run_s": seconds} | _columns("outage", outage)
    row |= dict.fromkeys(_COSTS)  # references have none, and earlier releases fewer
    per_s, per_line = seconds * len(runs), sum(run["lines"] for run in runs)
    counts = {f"{key}_per_s": (key, per_s) for key in ("switches", "switches_in_picture")}
    counts |= {k: (k.replace("share", "lines"), per_line) for k in ("agc_error_share", *DAMAGED)}
    for column, (key, whole) in counts.items():
        if key in runs[0]:
            row[column] = sum(run[key] for run in runs) / whole
    if runs[0].get("audio_snr_db") is not None:
        noise = np.mean([10 ** (-run["audio_snr_db"] / 10) for run in runs])
        row["audio_snr_db"] = float(-10 * np.log10(noise))
    return row


def _columns(name: str, estimate: Estimate | None) -> Row:
    return dict(zip([name, f"{name}_low", f"{name}_high"], estimate or [None] * 3, strict=True))


def _at(snr_db: float | None, rows: list[Row], key: str) -> float | None:
    if snr_db is None or rows[0][key] is None:
        return None
    return float(np.interp(snr_db, [row["snr_db"] for row in rows], [row[key] for row in rows]))
