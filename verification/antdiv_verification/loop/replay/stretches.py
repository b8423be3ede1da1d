"""Which rows of a level log are all the same to a controller. docs/replay.md gives the reasons."""

import numpy as np
from numpy.typing import NDArray

from antdiv_hdl.catalog import CONTROLLERS
from antdiv_hdl.description import Band
from antdiv_models.video.standards import SNOWY_DB

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


# Of each controller that has a comparator, as S/N.
BANDS = {
    name: Band(SNOWY_DB + band.snowy_db, SNOWY_DB + band.clean_db, band.jump_db)
    for name, entry in CONTROLLERS.items()
    if (band := entry.habits.band)
}
# The tracker sees no video below the first, and always has its hysteresis on from the second up.
_NO_VIDEO_DB, _HYSTERESIS_DB = 0.0, 34.0
# Above this the noise is under one step of the ADC, and a probe can be several decibels out.
_COARSE_DB, _COARSE_LEAD_DB = 40.0, 6.0


class Stretch:
    """Runs of rows that are `alike`, each `joined` to the row before it."""

    def __init__(self, alike: Flags, joined: Flags | np.bool_ = np.True_) -> None:
        self._alike = alike
        self._breaks = np.flatnonzero(alike & np.append(~(alike[1:] & joined), True)) + 1

    def end(self, row: int) -> int:
        """Return the first row past the run that holds `row`, or `row` itself if none does."""
        if not self._alike[row]:
            return row
        return int(self._breaks[np.searchsorted(self._breaks, row, side="right")])


def holding(snr_db: Floats, controller: str, port: int) -> Stretch:
    """Return the rows in which a controller that has settled on `port` has no cause to leave.

    `snr_db` is what the receiver gets on each port that the controller may use, leakage included.
    """
    own = snr_db[:, port]
    if band := BANDS.get(controller):
        return Stretch(own >= band.clean_db, np.abs(np.diff(own)) <= band.jump_db)
    # One probe scatters by 0.67 dB at 22 dB, and in proportion to the noise. This is 4.5 times it.
    lead_db = np.where(own > _COARSE_DB, _COARSE_LEAD_DB, 0.25 + 3 * 10 ** ((22 - own) / 20))
    return Stretch(_lead_db(snr_db, port) >= lead_db)


def idling(snr_db: Floats, controller: str, port: int) -> Stretch:
    """Return the rows in which only noise could move the tracker from a clean `port`."""
    content = (snr_db[:, port] >= _HYSTERESIS_DB) & (_lead_db(snr_db, port) >= -1)
    return Stretch(content & (controller not in BANDS))


def circling(snr_db: Floats, controller: str) -> Stretch:
    """Return the rows in which a classic finds every port snowy, and so steps like clockwork."""
    band = BANDS.get(controller)
    return Stretch(snr_db.max(axis=1) <= (band.snowy_db if band else -np.inf))


def unchanging(snr_db: Floats, controller: str) -> Stretch:
    """Return the runs in which no level changes, other than where the controller cannot tell."""
    band = BANDS.get(controller)
    seen = np.clip(snr_db, *((band.snowy_db, band.clean_db) if band else (_NO_VIDEO_DB, None)))
    # Leakage from a port that does change moves the others a little.
    return Stretch(np.ones(len(seen), bool), ~np.diff(np.rint(10 * seen), axis=0).any(axis=1))


def _lead_db(snr_db: Floats, port: int) -> Floats:
    return snr_db[:, port] - np.delete(snr_db, port, axis=1).max(axis=1)
