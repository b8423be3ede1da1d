"""Runs a design's covered units, and sets their holes against its waivers."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from ...benches.common.functional import COUNTS_FILE, bin_counts
from ...benches.designs.description import BENCH_PACKAGE, Design
from .structural import read_points, with_branches

KINDS = ("functional", "line", "toggle")


@dataclass(frozen=True)
class Coverage:
    """`hits` has each point's label, which begins with its kind, and its count."""

    hits: list[tuple[str, int]]
    waivers: Mapping[str, str]

    def tally(self, kind: str) -> tuple[int, int, int]:
        """Return how many points of this kind are hit, are waived, and exist."""
        points = [(label, count) for label, count in self.hits if label.startswith(kind)]
        waived = [label for label, count in points if not count and self._waivers_of(label)]
        return sum(count > 0 for _, count in points), len(waived), len(points)

    def problems(self) -> list[str]:
        holes = dict.fromkeys(label for label, count in self.hits if not count)
        used = {waiver for label in holes for waiver in self._waivers_of(label)}
        return [
            *(f"no {kind} point was measured" for kind in KINDS if not self.tally(kind)[2]),
            *(f"not covered: {label}" for label in holes if not self._waivers_of(label)),
            *(f"stale waiver: {waiver}" for waiver in self.waivers if waiver not in used),
            *(
                f"waiver without a reason: {w}"
                for w, why in self.waivers.items()
                if not why.strip()
            ),
        ]

    def _waivers_of(self, label: str) -> list[str]:
        return [
            waiver
            for waiver in self.waivers
            if re.fullmatch(".*".join(map(re.escape, waiver.split("*"))), label)
        ]


def declared_bins(design: Design) -> dict[str, list[str]]:
    """Return the bins of each of the design's cover points, without running anything."""
    import_module(f"{BENCH_PACKAGE}.{design.cover_points}")
    ours = {point: bins for point, bins in bin_counts().items() if _owner(point) == design.name}
    return {point: list(bins) for point, bins in ours.items()}


def _owner(point: str) -> str:
    return point.partition(".")[0]


def measure(design: Design, folder: Path, *, seed: int = 1) -> Coverage:
    """Leave each run's files under `folder`. A bench that fails raises."""
    hits: Counter[tuple[str, int]] = Counter()
    for point, bins in declared_bins(design).items():
        hits.update({(f"functional {point}: {name}", 0): 0 for name in bins})
    for unit in filter(lambda unit: unit.covered, design.units):
        hdl = with_branches(unit.build())
        for number, bench in enumerate(unit.benches):
            run = folder / f"{unit.name}-{number}"
            (run / COUNTS_FILE).unlink(missing_ok=True)
            unit.run(bench, hdl, coverage=True, folder=run, seed=seed)
            (run / "design.v").write_text(hdl.text)
            for instance in unit.instances:
                hits.update(read_points(run / "coverage.dat", hdl, instance))
            if (run / COUNTS_FILE).exists():
                for point, counts in json.loads((run / COUNTS_FILE).read_text()).items():
                    if _owner(point) == design.name:
                        hits.update({(f"functional {point}: {k}", 0): n for k, n in counts.items()})
    return Coverage([(label, count) for (label, _), count in hits.items()], design.waivers)
