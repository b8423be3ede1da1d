"""Carries cocotb-coverage's counts out of the simulator."""

import json
from pathlib import Path

from cocotb_coverage.coverage import CoverCross, CoverPoint, coverage_db

COUNTS_FILE = "functional.json"


def bin_counts() -> dict[str, dict[str, int]]:
    """Return the hits of each bin of each cover point, whose name is its design's and its own."""
    return {
        name: {_label(key): hits for key, hits in item.detailed_coverage.items()}
        for name, item in coverage_db.items()
        if isinstance(item, CoverPoint | CoverCross)
    }


def save_counts() -> None:
    """Call this at the end of each test that samples cover points."""
    Path(COUNTS_FILE).write_text(json.dumps(bin_counts()))


def _label(key: object) -> str:
    return ", ".join(map(_label, key)) if isinstance(key, tuple) else str(key)
