"""The unit of work: one drive. Its result depends on nothing but the job."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from antdiv_models.scenarios.channel import Channel
from antdiv_models.scenarios.scenario import Scenario
from antdiv_models.video.pictures import PICTURES
from antdiv_models.video.standards import SNOWY_DB

from ..engine.drive import drive, pages
from ..engine.score import true_lines
from .stamp import Stamp, current_stamp

GRID_STEP_DB = 2
GRID_DB = tuple(range(10, 92, GRID_STEP_DB))
# No controller: antenna 1 wired straight in, antenna 1 behind the switch, and the ideal selector.
REFERENCES = ("single", "fixed", "best")

Result = dict[str, Any]


@dataclass(frozen=True)
class Job:
    """Without a controller, the job counts the references' snowy lines at all of `GRID_DB`."""

    scenario: Scenario
    controller: str | None = None

    def describe(self) -> dict[str, Any]:
        """Leaves out defaults, so that a release which adds a key still knows its earlier runs."""
        scenario = self.scenario.model_dump(mode="json", exclude_defaults=True)
        if self.scenario.picture not in PICTURES:
            scenario["picture"] = hashlib.sha256(Path(scenario["picture"]).read_bytes()).hexdigest()
        return {"controller": self.controller, "scenario": scenario}


def key_of(description: dict[str, Any]) -> str:
    return json.dumps(description, sort_keys=True)


def run_job(job: Job, stamp: Stamp) -> Result:
    """`stamp` is what the result will be filed under, so this process must have the same."""
    if stamp != current_stamp(job.controller):
        raise ValueError("a worker has another antdiv than this one; install the same on each")
    if job.controller is None:
        return _references(job.scenario)
    score = drive(job.scenario, job.controller)
    return {
        "lines": score.lines,
        "snowy_lines": round(score.outage * score.lines),
        "agc_error_lines": round(score.agc_error_share * score.lines),
        "switches": score.switches,
        "switches_in_picture": score.switches_in_picture,
    }


def _references(scenario: Scenario) -> Result:
    channel = Channel(scenario)
    # A change of mean S/N moves every line alike, so one pass over the channel serves them all.
    thresholds_db = SNOWY_DB + scenario.mean_snr_db - np.array(GRID_DB)
    total, snowy = 0, np.zeros((len(REFERENCES), len(GRID_DB)), np.int64)
    for span in pages(scenario):
        lines = true_lines(scenario, channel, *span)
        snr_db = np.array([lines.single_db, lines.ports_db[:, 0], lines.best_db])
        snowy += (snr_db[:, :, None] < thresholds_db).sum(axis=1)
        total += len(lines.sample)
    return {"lines": total, "snowy_lines": dict(zip(REFERENCES, snowy.tolist(), strict=True))}
