"""Works out a table's separator, header and first row from the first lines of its file."""

import csv
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from . import cells
from .cells import UNITS, Kind, fold, split_number, unit_name
from .stamps import is_stamp

SPACES = " "
MAX_COLUMNS = 500

_UNSPLIT = "\x1f"
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|//|%|```)")
_BRACKETED = re.compile(r"(.*?) ?[(\[]([^()\[\]]*)[)\]]")
_OTHER_UNITS = {"sequence", "%", "a", "ma", "w", "mw", "m", "km", "km/h", "m/s", "deg", "hz", "mhz"}
_kind_of = lru_cache(4096)(cells.kind_of)


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index].strip() if index < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells, not counting empty ones at the end."""
        return max((i + 1 for i, cell in enumerate(self.cells) if cell.strip()), default=0)

    @property
    def is_comment(self) -> bool:
        return bool(_COMMENT.match(self.cell(0)))


@dataclass(frozen=True)
class Column:
    """`name` is as written, and may be empty. `unit` is one that the file states outright."""

    position: int
    name: str
    unit: str | None
    has_values: bool

    @property
    def label(self) -> str:
        return self.name or str(self.position + 1)

    @property
    def words(self) -> list[str]:
        """The words and numbers of the name, in lower case and without a unit in brackets."""
        name = fold(re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", self.name))
        bracketed = _BRACKETED.fullmatch(name)
        return re.findall(r"[^\W\d_]+|\d+", bracketed[1] if bracketed and self.unit else name)

    def unit_among(self, units: Collection[str]) -> str | None:
        """Return the stated unit, or else one of `units` that ends the name, as in time_ms."""
        endings = (unit_name(joint.join(self.words[-n:])) for n, joint in ((2, "/"), (1, "")))
        return self.unit or next((ending for ending in endings if ending in units), None)


@dataclass(frozen=True)
class Layout:
    """`above` holds the rows before the data, header included, and `sample` its first rows."""

    separator: str
    decimal_marks: str
    columns: list[Column]
    above: list[Row]
    sample: list[Row]


def split_rows(path: Path, lines: Sequence[str], first_line: int, separator: str) -> Iterator[Row]:
    """Split lines into cells, leaving out rows that have nothing in them."""
    if separator == SPACES:
        lines = [line.replace("\t", " ").strip() + "\n" for line in lines]
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for row in reader:
            # A quoted cell may hold a line break, but not what looks like another row.
            if reader.line_num > done + 1 and any(
                cell.partition("\n")[2].count(separator) >= len(row) - 1 for cell in row
            ):
                raise csv.Error
            if "".join(row).strip():
                yield Row(first_line + done, row)
            done = reader.line_num
    except csv.Error:
        raise ValueError(
            f"{path}, line {first_line + done}: a quote is not closed; close it or remove it"
        ) from None


def find_layout(path: Path, lines: Sequence[str]) -> Layout | None:
    """Return None if the lines hold no rows of numbers."""
    for number, line in enumerate(lines, 1):
        if max(map(line.count, ",;\t|")) > MAX_COLUMNS or len(line.split()) > MAX_COLUMNS:
            raise ValueError(
                f"{path}, line {number}: over the limit of {MAX_COLUMNS} columns; "
                "put each reading on a line of its own"
            )
    separator = _find_separator(path, lines)
    rows = list(split_rows(path, lines, 1, separator))
    numeric = _value_columns(rows)
    if not numeric:
        return None
    start = _find_start(rows, numeric)
    above = [_as_heading(row, separator) for row in rows[:start]]
    sample = [row for row in rows[start:] if not row.is_comment]
    if not sample:
        return None
    numbers = [n for row in sample for i in numeric if (n := split_number(row.cell(i)))]
    marks = "".join(sorted({cells.decimal_mark(*number[:2]) for number in numbers}))
    dotted = any("." in digits for digits, _, _ in numbers)
    if not marks and separator == ";" and not dotted:
        marks = "," * any("," in digits for digits, _, _ in numbers)
    names, units = _find_header(above, numeric)
    if above and not names.cells and not units.cells and separator == "," and not dotted:
        _refuse_bare_decimal_commas(path, above[-1], sample[0])
    # Notes beside the first rows do not make the table wider; one in a log's last column does.
    width = max(names.width, numeric[-1] + 1, 0 if names.cells else sample[-1].width)
    columns = [_column(i, names.cell(i), units.cell(i), sample, i in numeric) for i in range(width)]
    return Layout(separator, marks, columns, above, sample)


def _find_separator(path: Path, lines: Sequence[str]) -> str:
    """Take the separator that leaves the most digits in cells that can be read."""
    filled = [line.strip() for line in lines if re.search(r"\d", line) and not _COMMENT.match(line)]
    body = filled[len(filled) // 2 :][-60:]

    def readable(separator: str) -> int:
        readers = (csv.reader([line], delimiter=separator, skipinitialspace=True) for line in body)
        parts = [cell for reader in readers for cell in next(reader)]
        values = [cell for cell in parts if _kind_of(cell) is Kind.VALUE]
        if separator == SPACES and 2 * len(values) <= len(parts):
            return 0  # prose with a number in it
        return sum(map(str.isdigit, "".join(values)))

    present = [mark for mark in ("\t", ";", ",", "|", SPACES) if any(mark in x for x in body)]
    best = max(present, key=readable, default=None)
    if best and readable(best) > readable(_UNSPLIT):
        return best
    if best == "," and 0 < readable(",") == readable(_UNSPLIT) and _comma_separates(path, lines):
        return ","
    # A lone column may still have settings above it.
    marks = ";\t" if best == "," else ";\t,"
    return next((mark for mark in marks if any(mark in line for line in lines)), ";")


def _comma_separates(path: Path, lines: Sequence[str]) -> bool:
    """Tell two columns of whole numbers from one column with decimal commas."""
    start = next(n for n, line in enumerate(lines) if _kind_of(line.strip('" \n')) is Kind.VALUE)
    data = [line.strip() for line in lines[start:] if line.strip()]
    heading = next((line for line in reversed(lines[:start]) if line.strip()), "")
    if any(re.match(r'"|-0,|[-+]?\d+,0\d|.*\de', line.lower()) for line in data):
        return False
    if heading:
        return "," in heading and not re.search("[;\t]", heading)
    wholes = [line.partition(",")[0] for line in data]
    if all(map(str.isdecimal, wholes)) and all(int(a) < int(b) for a, b in pairwise(wholes)):
        return True
    if sum("," not in line for line in data) > 1:
        return False
    raise ValueError(
        f"{path}, line {start + 1}: {data[0]!r} may be two columns or one number with a decimal "
        "comma; add a first line that names the columns"
    )


def _value_columns(rows: Sequence[Row]) -> list[int]:
    """Judge by the later rows, which are clear of any settings."""
    kinds = [[_kind_of(cell) for cell in row.cells] for row in rows if not row.is_comment]
    kinds = [row for row in kinds if Kind.VALUE in row]
    body = kinds[len(kinds) // 2 :]
    found = []
    for index in range(max(map(len, body), default=0)):
        column = [row[index] for row in body if index < len(row)]
        if column.count(Kind.VALUE) >= max(column.count(Kind.TEXT), 1) and (
            2 * len(column) >= len(body)
        ):
            found.append(index)
    return found


def _kinds(row: Row, numeric: Sequence[int]) -> list[Kind]:
    return [_kind_of(row.cell(index)) for index in numeric]


def _find_start(rows: Sequence[Row], numeric: Sequence[int], headed: bool = False) -> int:
    body = rows[(len(rows) + 1) // 2 :][-20:] or rows
    clocks = {i for i in numeric for row in body if is_stamp(fold(row.cell(i)))}

    def kind(row: Row, index: int) -> Kind:
        """A date in a column of plain numbers is part of a title."""
        misplaced = index not in clocks and is_stamp(fold(row.cell(index)))
        return Kind.TEXT if misplaced else _kind_of(row.cell(index))

    kinds = [[] if row.is_comment else [kind(row, index) for index in numeric] for row in rows]
    values = [row.count(Kind.VALUE) for row in kinds]
    enough = min(2, max(values))
    clean = (n for n, row in enumerate(kinds) if values[n] >= enough and Kind.TEXT not in row)
    start = next(clean, values.index(max(values)))
    # A title or a header may itself look like a row of numbers.
    if not headed and not (start and _is_header(rows[start - 1], numeric)):
        for n in range(start, min(start + 3, len(rows) - 1)):
            ports = n == start and numeric[0] > 0 and _names_ports(rows[n], numeric)
            if ports or (not rows[n].is_comment and _is_header(rows[n], numeric)):
                return n + 1 + _find_start(rows[n + 1 :], numeric, headed=True)
    # Faulty rows just before that are data too. They must be reported, not taken for settings.
    for n in range(start - 1, -1, -1):
        if rows[n].is_comment or _is_header(rows[n], numeric):
            break
        under_header = _is_header(rows[n - 1], numeric) if n else headed
        if kinds[n][0] is Kind.TEXT:
            is_data = under_header and _reads_as_data(rows[n], numeric)
        else:
            is_data = values[n] > 0 and (under_header or len(rows[n].cells) > numeric[-1])
        if not is_data:
            break
        start = n
    return start


def _reads_as_data(row: Row, numeric: Sequence[int]) -> bool:
    """Whether a row that starts with text is more like a faulty reading than like a setting."""
    first = row.cell(numeric[0])
    faulty = first.startswith("#") or split_number(first.rpartition(" ")[2]) is not None
    return faulty or _kinds(row, numeric).count(Kind.VALUE) > 1


def _names_ports(row: Row, numeric: Sequence[int]) -> bool:
    """Whether the row is like `x-axis,1,2`."""
    ports = [row.cell(index) for index in range(1, row.width)]
    return (
        _kind_of(row.cell(0)) is Kind.TEXT
        and not re.search(r"\d", row.cell(0))
        and row.width == numeric[-1] + 1
        and ports == sorted({*ports} & {*"12345678"})
    )


def _is_header(row: Row, numeric: Sequence[int]) -> bool:
    if row.cell(0).endswith(("=", ":")) or row.width <= numeric[-1]:
        return False
    kinds = _kinds(row, numeric)
    named = sum(any(map(str.isalpha, row.cell(index))) for index in numeric)
    if Kind.VALUE in kinds or Kind.TEXT not in kinds:
        return Kind.TEXT in kinds and _names_ports(row, numeric)
    lone_number = len(numeric) == 1 and re.fullmatch(r"\S+ [-+]?\d*[.,]\d\S*", row.cell(numeric[0]))
    return 2 * named >= len(numeric) and not lone_number


def _is_units(row: Row, numeric: Sequence[int]) -> bool:
    texts = [row.cell(index) for index in numeric if _kind_of(row.cell(index)) is not Kind.EMPTY]
    known = [unit_name(text) in UNITS or text[0] in "([" for text in texts]
    others = sum(unit_name(text) in _OTHER_UNITS for text in texts)
    return any(known) and "b" not in map(fold, texts) and 2 * (sum(known) + others) > len(texts)


def _as_heading(row: Row, separator: str) -> Row:
    """Take the comment sign off a row above the data, and keep `Time (s)` and `Ant 1` whole."""
    first, *rest = row.cells
    parts = [_COMMENT.sub("", first, count=1) if row.is_comment else first, *rest]
    if separator == SPACES:
        parts = re.split(r" (?![(\[]|(?<=[a-z] )\d(?: \D|$))", " ".join(parts).strip())
    return Row(row.line, parts)


def _find_header(above: Sequence[Row], numeric: Sequence[int]) -> tuple[Row, Row]:
    """Return the row of names and the row of units. A missing one has no cells."""
    names = units = Row(0, [])
    # Rules and one-cell remarks may stand between the header and the data.
    rows = [row for row in above if re.search(r"\w", "".join(row.cells))]
    while numeric[-1] > 0 and rows and rows[-1].width == 1 and not _is_units(rows[-1], numeric):
        rows.pop()
    # A row that labels only some columns, right under one that names them all, gives units too.
    sparse = len(rows) > 1 and not _is_header(rows[-1], numeric) and _is_header(rows[-2], numeric)
    if rows and (_is_units(rows[-1], numeric) or (sparse and not rows[-1].cell(0))):
        units = rows.pop()
    if rows and (_is_header(rows[-1], numeric) or _names_ports(rows[-1], numeric)):
        names = rows[-1]
    return names, units


def _refuse_bare_decimal_commas(path: Path, heading: Row, first: Row) -> None:
    if 1 < heading.width < first.width and Kind.VALUE not in map(_kind_of, heading.cells):
        raise ValueError(
            f"{path}, line {first.line} has {first.width} columns, but line {heading.line} names "
            f"{heading.width}; name each one, and with decimal commas separate by semicolons"
        )


def _column(position: int, name: str, unit: str, sample: Sequence[Row], numeric: bool) -> Column:
    name = " ".join(name.split())
    bracketed = _BRACKETED.fullmatch(fold(name))
    if _kind_of(unit) is not Kind.TEXT:
        unit = bracketed[2] if bracketed else ""
        # Other words in brackets, as in "Antenna (left)", are part of the name.
        if unit_name(unit) not in UNITS | _OTHER_UNITS - {"a"}:
            unit = ""
    if not unit and numeric:
        typed = (split_number(row.cell(position)) for row in sample)
        unit = next((number[2] for number in typed if number), "")
    return Column(position, name, unit_name(unit) or None, numeric)
