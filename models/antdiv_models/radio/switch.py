"""The antenna switch: PIN diodes up to 1 GHz, and a chip above."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..jit import kernel

PORTS = 4

_MEASURED_MHZ = (57.5, 177.5, 191.5, 205.5, 219.5, 537.5)
_MEASURED_LOSS_DB = (0.505, 0.488, 0.625, 0.538, 0.148, 1.986)
_MEASURED_ISOLATION_DB = (25.232, 17.359, 16.549, 16.787, 17.673, 21.316)

HIGHEST_TV_MHZ = 1000.0
# An HMC7992, with its board's traces.
_CHIP_LOSS_DB = {500: 0.9, 6000: 2.9}
_CHIP_ISOLATION_DB = {2000: 45.0, 6000: 30.0}
_CHIP_SETTLE_S = 150e-9


@dataclass(frozen=True)
class Switch:
    """`loss_db` applies to the selected port, `isolation_db` to each of the others.

    After a change, the output moves linearly from the old port to the new over `settle_s`.
    """

    loss_db: float = _MEASURED_LOSS_DB[-1]
    isolation_db: float = _MEASURED_ISOLATION_DB[-1]
    settle_s: float = 1e-6

    @classmethod
    def measured_at(cls, freq_mhz: float) -> "Switch":
        """Interpolate the 1999 measurements, holding the end values beyond them."""
        return cls(
            float(np.interp(freq_mhz, _MEASURED_MHZ, _MEASURED_LOSS_DB)),
            float(np.interp(freq_mhz, _MEASURED_MHZ, _MEASURED_ISOLATION_DB)),
        )

    @classmethod
    def usual_at(cls, freq_mhz: float) -> "Switch":
        if freq_mhz <= HIGHEST_TV_MHZ:
            return cls.measured_at(freq_mhz)
        loss_db, isolation_db = (
            float(np.interp(freq_mhz, list(table), list(table.values())))
            for table in (_CHIP_LOSS_DB, _CHIP_ISOLATION_DB)
        )
        return cls(loss_db, isolation_db, _CHIP_SETTLE_S)

    def transfer(self, antennas: int) -> NDArray[np.float64]:
        """Return the voltage gain from each antenna (columns) with each port selected (rows)."""
        selected = np.eye(PORTS, antennas, dtype=bool)
        return 10 ** (-np.where(selected, self.loss_db, self.isolation_db) / 20)


@kernel
def switched(
    transfer: NDArray[np.float64], gains: NDArray[np.complex128]
) -> NDArray[np.complex128]:
    """Turn gains by tick, antenna and path into gains by tick, port and path."""
    ticks, antennas, paths = gains.shape
    out = np.zeros((ticks, PORTS, paths), np.complex128)
    for tick in range(ticks):
        for port in range(PORTS):
            for antenna in range(antennas):
                for path in range(paths):
                    out[tick, port, path] += transfer[port, antenna] * gains[tick, antenna, path]
    return out


NO_SWITCH = Switch(loss_db=0.0, isolation_db=float("inf"))
