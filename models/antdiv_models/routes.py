"""The two routes that were measured in 1999. data/README.md gives their source."""

from importlib.resources import files

import numpy as np
from numpy.typing import NDArray

ROUTES = ("circle", "straight")


def route_levels(name: str) -> NDArray[np.float64]:
    """Return the level in dBµV/m, with a row for each stop and a column for each antenna."""
    with (files(__package__) / "data" / f"{name}.csv").open() as file:
        return np.loadtxt(file, delimiter=",", skiprows=1)[:, 1:]
