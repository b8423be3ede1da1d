"""However a table is saved, both readers give the numbers that went into it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from antdiv.readers.captures.capture import open_capture
from antdiv.readers.logs.level_log import read_level_log
from antdiv.readers.tables import table

TITLES = [
    [],
    ["Drive 3, Straße"],
    ["Test 2024-03-01", ""],
    ["# made by logger 1.2"],
    ["Exported{0}2024-03-01", "Channel{0}29", "Frequency{0}537.5", ""],
]
STYLES = st.fixed_dictionaries(
    {
        "marks": st.sampled_from([",.", ";.", ";,", "\t.", "\t,", "|."]),
        "encoding": st.sampled_from(
            ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850"]
        ),
        "line_end": st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"]),
        "case": st.sampled_from([str, str.lower, lambda text: text.upper().replace("Μ", "µ")]),
        "cell": st.sampled_from(["{}", " {}", " {} ", '"{}"']),
        "trailing": st.booleans(),
        "title": st.sampled_from(TITLES),
        "empty_rows": st.lists(st.tuples(st.integers(1, 30), st.integers(0, 3)), max_size=3),
        "units_row": st.booleans(),
        "block": st.sampled_from([40, 1 << 20]),
    }
)


def save(path, style, names, units, rows):
    separator, decimal = style["marks"]
    header = [[f"{name} ({unit})" for name, unit in zip(names, units, strict=True)]]
    if style["units_row"]:
        header = [names, [f"({unit})" for unit in units]]
    cells = [[style["case"](cell) for cell in row] for row in header]
    cells += [[cell.replace(".", decimal) for cell in row] for row in rows]
    lines = [
        separator.join(map(style["cell"].format, row)) + separator * style["trailing"]
        for row in cells
    ]
    for place, width in style["empty_rows"]:
        lines.insert(place, separator * width)
    lines = [line.format(separator) for line in style["title"]] + lines
    path.write_bytes("".join(line + style["line_end"] for line in lines).encode(style["encoding"]))
    return path


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("tables") / "my table.csv"


@settings(max_examples=200)
@given(STYLES, st.integers(2, 4), st.integers(3, 30), st.integers(0, 2**32), st.integers(0, 2))
def test_any_saved_log_gives_the_clean_result(path, style, antennas, count, seed, digits):
    levels = np.random.default_rng(seed).uniform(20, 110, (count, antennas)).round(digits)
    rows = [[f"{n / 4:.2f}", *(f"{v:.{digits}f}" for v in row)] for n, row in enumerate(levels)]
    names = ["Time", *(f"Antenna {n + 1}" for n in range(antennas))]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(table, "_BLOCK_CHARACTERS", style["block"])
        log = read_level_log(save(path, style, names, ["s", *["dBµV"] * antennas], rows), None)
    assert np.array_equal(log.levels, levels)
    assert np.array_equal(log.times_s, np.arange(count) / 4)
    assert (log.unit, log.gaps, log.no_readings, log.notes) == ("dBµV", 0, 0, ())


@settings(max_examples=200)
@given(STYLES, st.integers(3, 40), st.integers(0, 2**32), st.sampled_from(["g", "e", "+.5f"]))
def test_any_saved_waveform_gives_the_clean_result(path, style, count, seed, form):
    millivolts = np.random.default_rng(seed).uniform(-900, 900, (count, 2)).round(2)
    rows = [[f"{x:{form}}" for x in (n / 20 - 1, *row)] for n, row in enumerate(millivolts)]
    save(path, style, ["Time", "Channel A", "Channel B"], ["µs", "mV", "mV"], rows)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(table, "_BLOCK_CHARACTERS", style["block"])
        capture = open_capture(path, channel="B")
    assert capture.read(0, 99) == pytest.approx(millivolts[:, 1] / 1000)
    assert (capture.rate_hz, capture.unit) == (pytest.approx(20e6), "V")


@settings(max_examples=100)
@given(
    STYLES, st.integers(0, 11), st.integers(0, 2), st.sampled_from(["NaN", "-inf", "6x2", "1e99"])
)
def test_a_bad_cell_is_refused_with_its_line(path, style, row, column, bad):
    rows = [[f"{n}.5", f"{60 + n % 3}.5", f"{70 - n % 4}.5"] for n in range(12)]
    rows[row][column] = bad
    save(path, style, ["t", "ant1", "ant2"], ["s", "dBm", "dBm"], rows)
    lines = path.read_text(style["encoding"]).split("\n")
    (number,) = [n for n, line in enumerate(lines, 1) if bad in line]
    with pytest.raises(ValueError, match=f"my table.csv, line {number}: '{bad}'"):
        read_level_log(path, None)


PIECES = [
    *'0123456789,,,;;\t\n\n\n\n ."-:e#(',
    "time",
    "ant1",
    "(s)",
    "NaN",
    "12:30:",
    "1/2/03",
    "\0",
]


@settings(max_examples=300)
@given(st.sampled_from(["", "time,ant1,ant2\n1,2,3\n"]), st.lists(st.sampled_from(PIECES)))
def test_nonsense_is_read_or_refused_by_name(path, start, pieces):
    path.write_text(start + "".join(pieces))
    for read in (read_level_log, open_capture):
        message = str(path)
        try:
            read(path)
        except ValueError as error:
            message = str(error)
        assert message.startswith(str(path))
