"""How a controller did on a log of levels."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class RouteScore:
    """`levels` is point × antenna, and `ports` the one in use at the end of each point."""

    names: Sequence[str]
    unit: str | None
    levels: NDArray[np.float64]
    snow_below: float
    ports: NDArray[np.int64]

    @property
    def in_use(self) -> NDArray[np.float64]:
        """The level at each point; NaN on a port with no antenna."""
        padded = np.c_[self.levels, np.full(len(self.levels), np.nan)]
        return padded[np.arange(len(padded)), np.minimum(self.ports, len(self.names))]

    @property
    def is_snowy(self) -> NDArray[np.bool_]:
        return ~(self.in_use >= self.snow_below)

    @property
    def snowy_points(self) -> int:
        return int(self.is_snowy.sum())

    @property
    def snowy_points_per_antenna(self) -> list[int]:
        return [int(count) for count in np.sum(self.levels < self.snow_below, axis=0)]

    @property
    def snowy_points_best(self) -> int:
        return int(np.sum(self.levels.max(axis=1) < self.snow_below))

    def table(self, controller: str) -> list[list[str]]:
        counts = [
            *zip(
                [f"{name} alone" for name in self.names], self.snowy_points_per_antenna, strict=True
            ),
            (controller, self.snowy_points),
            ("best possible", self.snowy_points_best),
        ]
        return [
            ["", f"snowy points of {len(self.levels)}"],
            *([name, str(n)] for name, n in counts),
        ]
