"""The two routes that were measured in 1999. data/README.md gives their source."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

ROUTES = ("circle", "straight")
ROUTE_UNIT = "dBµV/m"


def route_path(name: str) -> Path:
    return Path(__file__).parents[1] / "data" / f"{name}.csv"


def route_levels(name: str) -> NDArray[np.float64]:
    """Return the levels, with a row for each stop and a column for each antenna."""
    return np.loadtxt(route_path(name), delimiter=",", skiprows=1)[:, 1:]
