"""A table's rows and columns."""

import csv
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from .cells import fold, unit_name

SPACES = " "
COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|//|%|```)")
BRACKETED = re.compile(r"(.*?) ?[(\[]([^()\[\]]*)[)\]]")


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
        return bool(COMMENT.match(self.cell(0)))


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
        bracketed = BRACKETED.fullmatch(name)
        return re.findall(r"[^\W\d_]+|\d+", bracketed[1] if bracketed and self.unit else name)

    def unit_among(self, units: Collection[str]) -> str | None:
        """Return the stated unit, or else one of `units` that ends the name, as in time_ms."""
        endings = (unit_name(joint.join(self.words[-n:])) for n, joint in ((2, "/"), (1, "")))
        return self.unit or next((ending for ending in endings if ending in units), None)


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
