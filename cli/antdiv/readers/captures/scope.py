"""Oscilloscope exports. One pass turns the text into a temporary file of samples."""

import re
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO

import numpy as np

from ..tables.cells import SECONDS, VOLTS
from ..tables.rows import Column
from ..tables.table import Table
from ..text import checked_size
from . import scope_settings as settings
from .recording import PREVIEW_SAMPLES, Recording, Track, pick_channel
from .time_axis import TimeAxis

MAX_BYTES = 8_000_000_000

_TIME = re.compile(r"t|time|zeit|temps|x")
_CHANNEL = re.compile(r"(?i)c(h|hannel)? ?\d")
_INDEX = re.compile(r"n|nr|no|index|samples?|sequence|points?")


def open_scope(path: Path, rate_hz: float | None, channel: str | None, remedy: str) -> Recording:
    table = Table(path, remedy)
    checked_size(path, MAX_BYTES, "export fewer points, or save them as raw samples")
    axis, channels = _columns(table)
    if axis is None and not (rate_hz or settings.stated_rate_hz(table)):
        raise ValueError(
            f"{path} has no time column beside its values, and does not say its rate; "
            "give --rate in hertz"
        )
    names = _names(table, channels)
    choice = None
    if channel is not None:
        index = _look_up(table, channels, names, channel)
    elif len(channels) > 1:
        index, choice = _pick(table, axis, channels, names, rate_hz)
    else:
        index = 0
    column = channels[index]
    unit = column.unit_among(VOLTS) or settings.stated_unit(table)
    spill = tempfile.TemporaryFile()  # noqa: SIM115 (the track closes it)
    track = Track(spill, "f4", 0, 0)
    times = TimeAxis(table)
    track.samples = _convert(table, axis, column, VOLTS.get(unit or "", 1.0), times, spill)
    notes = table.notes
    if uneven := times.unevenness():
        line, problem = uneven
        if rate_hz is None:
            raise table.error(
                line, f"{problem}; export it again, or give --rate to ignore the times"
            )
        notes.append(f"line {line}: {problem}, but --rate was used")
    name = names[index] if len(names) > 1 else column.name or None
    return Recording(
        track, _rate_hz(table, axis, times), name, "V" if unit in VOLTS else None, notes, choice
    )


def _columns(table: Table) -> tuple[Column | None, list[Column]]:
    """Return the column of times or sample numbers, if there is one, and the channels."""
    numeric = [column for column in table.columns if column.has_values]
    several = len(numeric) > 1

    def named(column: Column, pattern: re.Pattern[str]) -> bool:
        return several and bool(pattern.fullmatch("".join(column.words[:1])))

    axes = [c for c in numeric if c.unit_among(SECONDS) in SECONDS or named(c, _TIME)]
    axes += [c for c in numeric if named(c, _INDEX) and table.rises(c)]
    if not axes and several and _is_ramp(table, numeric[0]):
        axes = numeric[:1]
        counts = table.counts(numeric[0])
        steps = np.diff(table.first_values(numeric[1]))
        if counts and len(numeric) > 2 and len(steps) and np.ptp(steps) < 0.1 * steps.min():
            axes.insert(0, numeric[1])
    if not axes and several and not numeric[-1].name and _is_fine_time(table, numeric[-1]):
        axes = numeric[-1:]
    times = table.first_values(axes[0]) if axes else np.empty(0)
    # Channels that were saved side by side each bring a copy of the time.
    channels = [
        column
        for column in numeric
        if column not in axes and not np.array_equal(table.first_values(column), times)
    ]
    if axes and len(channels) > 1 and not channels[0].name and table.counts(channels[0]):
        del channels[0]  # the row numbers that pandas and R add
    if not channels:
        raise ValueError(f"{table.path} has times but no values; export a channel with them")
    return axes[0] if axes else None, channels


def _is_ramp(table: Table, column: Column) -> bool:
    """Whether a column that is not named as a channel rises, if only now and then."""
    if column.unit in VOLTS or _CHANNEL.fullmatch(column.name):
        return False
    steps = np.diff(table.first_values(column))
    return table.rises(column) or bool(steps.any() and steps.min() == 0)


def _is_fine_time(table: Table, column: Column) -> bool:
    """Whether a column rises at every row, by less than any signal does."""
    steps = np.diff(table.first_values(column))
    return len(steps) > 8 and bool(steps.min() > 0 and steps.max() < 1e-6)


def _names(table: Table, channels: Sequence[Column]) -> list[str]:
    """Use the header's names, else others from the settings, else numbers: whichever differ."""
    for row in reversed(table.layout.above):
        names = [row.cell(column.position) for column in channels]
        if all(_CHANNEL.fullmatch(name) for name in names):
            break
    else:
        names = []
    numbers = [str(number + 1) for number in range(len(channels))]
    choices = ([column.name for column in channels], names, numbers)
    return next(names for names in choices if len(set(names) - {""}) == len(channels))


def _look_up(table: Table, channels: Sequence[Column], names: Sequence[str], wanted: str) -> int:
    """Match the name, or else its number or letter, as 2 or CH2 for "Channel 2 (V)"."""
    renamed = [Column(i, name, channels[i].unit, True) for i, name in enumerate(names)]
    found = table.find(wanted, renamed)
    if not found and (short := re.fullmatch(r"(?:channel|ch|c)? ?(\d+|[a-h])", wanted.lower())):
        found = [column for column in renamed if short[1] in column.words[:2]]
        if not any(re.search(r"\d", name) for name in names):
            found = found or [c for c in renamed if str(c.position + 1) == short[1]]
    if len(found) != 1:
        listed = ", ".join(repr(name[:40]) for name in names)
        raise ValueError(f"{table.path} has no channel {wanted!r}; --channel chooses from {listed}")
    return found[0].position


def _pick(
    table: Table,
    axis: Column | None,
    channels: Sequence[Column],
    names: Sequence[str],
    rate_hz: float | None,
) -> tuple[int, str]:
    parts = [np.empty((0, len(channels)))]
    times = TimeAxis(table)
    with suppress(ValueError):  # the full pass reports a fault, if it is in the chosen channel
        for block in table.blocks([]):
            lines, values = block.numbers([*channels, axis] if axis else channels)
            parts.append(values[:, : len(channels)])
            if axis:
                times.add(lines, values[:, -1])
            if sum(map(len, parts)) >= PREVIEW_SAMPLES:
                break
    preview = np.concatenate(parts).T
    rate_hz = rate_hz or _rate_hz(table, axis, times)
    return pick_channel(names, lambda index: preview[index][~np.isnan(preview[index])], rate_hz)


def _convert(
    table: Table, axis: Column | None, column: Column, scale: float, times: TimeAxis, out: IO[bytes]
) -> int:
    """Write the column's samples to `out` and return their number.

    Scopes leave a channel blank before and after its record, so only an inner blank is a fault.
    """
    used = [column, axis] if axis else [column]
    rows = samples = last_line = 0
    blank_line = None
    for block in table.blocks(used):
        lines, values = block.numbers(used)
        if not len(lines):
            continue
        if axis:
            times.add(lines, values[:, 1])
        present = ~np.isnan(values[:, 0])
        inner = np.maximum.accumulate(present) | (samples > 0)
        if blank_line is None and (inner & ~present).any():
            blank_line = lines[(inner & ~present).argmax()]
        if blank_line is not None and (lines[present] > blank_line).any():
            raise table.error(blank_line, "the sample is missing; fill it in or export again")
        out.write((scale * values[present, 0]).astype(np.float32).tobytes())
        rows, samples, last_line = rows + len(lines), samples + int(present.sum()), lines[-1]
    stated = settings.stated_length(table)
    if stated and rows < stated[1]:
        raise table.error(
            last_line,
            f"the file is cut short, at {rows:,} of the {stated[1]:,.0f} samples that line "
            f"{stated[0]} gives; export it again or, if you shortened it, change that number",
        )
    return samples


def _rate_hz(table: Table, axis: Column | None, times: TimeAxis) -> float | None:
    step = times.step()
    if axis is None or step is None:
        return settings.stated_rate_hz(table)
    unit = axis.unit_among(SECONDS)
    if unit in SECONDS:
        return float(f"{1 / (step * SECONDS[unit]):.10g}")
    if step > 0.5:  # it counts samples
        rate_hz = settings.stated_rate_hz(table)
        return rate_hz and float(f"{rate_hz / step:.10g}")
    return float(f"{1 / step:.10g}")
