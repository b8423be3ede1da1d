"""Which columns of a level log are its time and its antennas."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..tables.cells import LEVEL_UNITS, SECONDS, fold, unit_name
from ..tables.rows import Column
from ..tables.stamps import is_date, is_stamp, read_clock
from ..tables.table import Table

_TIME = re.compile(
    r"t|.*time(stamp)?|ts|clock|elapsed|epoch|utc|(uhr)?zeit|temps|heure|tiempo|hora"
)
_LEVEL = re.compile(
    r"ant(en+[ae])?|aerial|dipole|rssi?|rx|level|lvl|sig(nal)?|field|pegel|strength"
)
_NOT_LEVEL = re.compile(
    r"[rt]?snr|noise|floor|[rt]qly|lq|quality|trss|tx|tpwr|gain|threshold|limit|diff(erence)?|delta"
    r"|avg|average|mean|best|max|min|total|sum|combined|active|selected|used|lat(itude)?|lo?ng?"
    r"|longitude|alt(itude)?|height|speed|heading|angle|azimuth|dist(ance)?|km|temp(erature)?"
    r"|volt(age)?|bat(tery)?|bt|freq(uency)?|mhz|date|point|stop|index|no|nr|id|row|sample|count"
)
_PLACE = re.compile(
    r"\d+|[a-ehlnrsvwxy]|left|right|front|rear|back|top|bottom|north|south|east|west"
)


def are_small_whole_numbers(values: NDArray[np.float64]) -> bool:
    """Whether they are like a receiver's number, a switch's position or a count of bars."""
    return bool(len(values) and np.isin(values, np.arange(-1, 10)).all())


def is_edgetx(column: Column) -> bool:
    return bool(re.fullmatch(r"[1-4]rss", "".join(column.words)))


def _first_cells(table: Table, column: Column) -> list[str]:
    return [fold(row.cell(column.position)) for row in table.layout.sample[:20]]


def holds_clock(table: Table, column: Column) -> bool:
    return any(map(read_clock, _first_cells(table, column)))


def date_column(table: Table) -> Column | None:
    """Return the column that holds dates alone."""
    for column in table.columns:
        first = _first_cells(table, column)
        if any(map(is_date, first)) or (column.words == ["date"] and first[0].isdecimal()):
            return column
    return None


def time_column(table: Table, name: str | None) -> Column | None:
    """Return the column that `name` asks for, or else the best guess; None for a log by stop."""
    if name is not None:
        if name.lower() == "none":
            return None
        return _named(table, name, "--time-column", _listed(table.columns))

    def rank(column: Column) -> int:
        words = column.words
        named = any(map(_TIME.fullmatch, words[:1] + [w for w in words if len(w) > 2]))
        if holds_clock(table, column):
            return 4 + named
        if any(map(is_date, _first_cells(table, column))):
            return 0
        if named and (column.has_values or words == ["time"]):
            plain = all(_TIME.fullmatch(w) or unit_name(w) in SECONDS for w in words)
            return 3 if table.rises(column) else 2 * plain
        if not column.has_values:
            return 0
        if column.unit_among(SECONDS) in SECONDS:
            if len(words) < 2 and column.position == 0:
                return 3
            # A last letter alone may be a side of the car, as in ant_s.
            return int(
                (column.unit is not None or not _is_level(column))
                and words != ["s"]
                and table.rises(column)
            )
        if not column.name and column is _first_numeric(table) and table.rises(column):
            values = table.first_values(column)
            return int(values[0] % 1 != 0 or values[1] - values[0] != 1)  # else it counts stops
        return 0

    best = max(table.columns, key=rank)
    return best if rank(best) else None


def fraction_column(table: Table, time: Column) -> Column | None:
    """Return the column that holds the rest of a time in whole seconds, as ROS's nsec does."""
    if time.unit_among(SECONDS) != "s" or (table.first_values(time) % 1).any():
        return None
    for column in table.columns[time.position + 1 :][:1]:
        unit, values = column.unit_among(SECONDS), table.first_values(column)
        if unit in ("ms", "us", "ns") and column.words[:-1] == time.words[:-1] and len(values):
            return column if values.min() >= 0 and values.max() * SECONDS[unit] < 1 else None
    return None


def _first_numeric(table: Table) -> Column:
    return next(column for column in table.columns if column.has_values)


def ignored_axis(table: Table, antennas: Sequence[Column]) -> Column | None:
    """In a log by stop, return a column that might be time, in a form that we do not know."""
    for column in table.columns:
        if column not in antennas and _TIME.fullmatch("".join(column.words)):
            return column
    first = _first_numeric(table)
    known = first in antennas or any(map(_NOT_LEVEL.fullmatch, first.words))
    return None if known or table.counts(first) or not table.rises(first) else first


def antenna_columns(
    table: Table, time: Column | None, names: Sequence[str] | None
) -> tuple[list[Column], list[str]]:
    """Return the columns that `names` asks for, or else those that are clearly the antennas.

    With them come notes on any others that could have been.
    """
    if names is None and _runs_along_rows(table):
        raise ValueError(
            f"{table.path} has a row for each antenna; transpose it, so that each has a column"
        )
    candidates = [
        column
        for column in table.columns
        if column is not time
        and (column.has_values or _is_level(column))
        and not any(map(is_stamp, _first_cells(table, column)))
    ]
    if names is not None:
        return _look_up(table, names, _listed(candidates)), []
    pool = _like_levels(table, candidates)
    heard = [column for column in pool if column.has_values]
    in_dbm = [c for c in heard if _is_level(c) and table.first_values(c).min(initial=0) < -20]
    for some, why in ((pool, ""), (heard, "having no readings"), (in_dbm, "not being like dBm")):
        if chosen := _in_order(some):
            others = [column for column in pool if column not in chosen]
            note = f"{_listed(others)}: left out for {why}; --columns chooses the antennas"
            return chosen, [note] * bool(others)
    problem = "it is not clear which columns are the antennas"
    if len(pool) == 1 and _is_level(pool[0]):
        problem = f"there is only one antenna, {pool[0].label[:40]!r}, and diversity needs two"
    elif len(candidates) < 2:
        problem = "a log needs a column of levels for each antenna"
    raise ValueError(
        f"{table.path}: {'; '.join([*table.notes, problem])}; name two to four with "
        f"--columns A,B. Candidates: {_listed(candidates)}"
    )


def _listed(columns: Sequence[Column]) -> str:
    return ", ".join(repr(column.label[:40]) for column in columns[:60]) or "none"


def _runs_along_rows(table: Table) -> bool:
    firsts = [Column(0, row.cell(0), None, True) for row in table.layout.sample[:6]]
    return 2 <= len(firsts) <= 4 and all(map(_is_level, firsts))


def _look_up(table: Table, names: Sequence[str], listed: str) -> list[Column]:
    if not 2 <= len(names) <= 4:
        raise ValueError(f"--columns takes two to four names, not {len(names)}, out of: {listed}")
    chosen: list[Column] = []
    for name in names:
        column = _named(table, name, "--columns", listed)
        if column in chosen:
            raise ValueError(f"--columns names {column.label!r} twice; name each antenna once")
        chosen.append(column)
    return chosen


def _named(table: Table, name: str, flag: str, listed: str) -> Column:
    found = table.find(name, table.columns) or [
        column for column in table.columns if str(column.position + 1) == name.strip()
    ]
    if not found:
        raise ValueError(f"{table.path} has no column {name!r}; for {flag} it has: {listed}")
    if len(found) > 1:
        numbers = " and ".join(str(column.position + 1) for column in found)
        raise ValueError(
            f"{table.path}: columns {numbers} are called {name!r}; give {flag} the numbers"
        )
    return found[0]


def _is_level(column: Column) -> bool:
    named = any(map(_LEVEL.fullmatch, column.words))
    # A bare ANT or Antenna says which one is in use.
    bare = len(column.words) == 1 and column.words[0].startswith("ant")
    return column.unit_among(LEVEL_UNITS) in LEVEL_UNITS or (named and not bare)


def _stem(column: Column) -> tuple[str, ...]:
    """What an antenna's name has in common with the others'."""
    return tuple(
        w for w in column.words if not _PLACE.fullmatch(w) and unit_name(w) not in LEVEL_UNITS
    )


def _like_levels(table: Table, candidates: Sequence[Column]) -> list[Column]:
    if pool := [column for column in candidates if is_edgetx(column)]:
        return pool
    possible = [
        column
        for column in candidates
        if (column.unit is None or column.unit in LEVEL_UNITS)
        and not any(map(_NOT_LEVEL.fullmatch, column.words))
    ]
    pool = [column for column in possible if _is_level(column)]
    if len(_without_indexes(table, pool)) < 2 <= len(ratios := _signal_to_noise(candidates)):
        return ratios
    if not pool:
        first = _first_numeric(table)
        pool = [c for c in possible if c is not first or not table.rises(c)]
        if any(column.name for column in pool):
            pool = [column for column in pool if column.name]
    return _without_indexes(table, pool)


def _signal_to_noise(candidates: Sequence[Column]) -> list[Column]:
    return [column for column in candidates if "snr" in column.words]


def _without_indexes(table: Table, pool: Sequence[Column]) -> list[Column]:
    """A dead antenna's zeros are small too, but it is named like its neighbours."""
    levels = [
        column
        for column in pool
        if column.unit_among(LEVEL_UNITS) or not are_small_whole_numbers(table.first_values(column))
    ]
    stems = {_stem(column) for column in levels if column.name}
    return [c for c in pool if c in levels or not levels or _stem(c) in stems]


def _in_order(pool: Sequence[Column]) -> list[Column]:
    """Return the columns in port order, or none if they are not two to four of a kind."""
    places = [tuple(filter(_PLACE.fullmatch, column.words)) for column in pool]
    numbered = [any(map(str.isdecimal, place)) for place in places]
    units = {column.unit_among(LEVEL_UNITS) for column in pool}
    one_unit = len(units) == 1 and None not in units
    alike = len(set(map(_stem, pool))) == 1 or len(pool) == 2 or one_unit
    if not (alike and 2 <= len(pool) <= 4):
        return []
    if any(numbered) and (not all(numbered) or len(set(places)) < len(pool)):
        return []
    if all(numbered) or all(len("".join(place)) == 1 and place[0] in "abcd" for place in places):
        order = {c: [word.zfill(9) for word in p] for c, p in zip(pool, places, strict=True)}
        return sorted(pool, key=order.__getitem__)
    return list(pool)
