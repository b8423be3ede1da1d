"""Scenario and pin files."""

import math
import re
import tomllib
from pathlib import Path
from typing import Any

from .text import checked_size, open_text

MAX_BYTES = 1_000_000

_POSITION = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)$")
# What people type that TOML does not allow, and what to tell them.
_HINTS = (
    (r"=\s*[-+]?\d+,\d+\s*(#|$)", "write numbers with a decimal point and no comma, as in 1.5"),
    (r"[“”‘’„]", 'use straight quotes, as in "text"'),
    (r"=.*[−–]\d", "write the minus sign as a plain hyphen"),
    (r"=\s*[-+]?(\.\d|\d+\.(\s|$))", "a decimal point needs a digit on each side, as in 0.5"),
    (r"=\s*[-+]?0\d", "write the number without leading zeros"),
    (r'=\s*"[^"]*\\', "put a path with backslashes in single quotes"),
    (r"=\s*(?i:true|false)\b", "write true or false in lower case"),
    (r"=\s*[-+]?[\d.]+\s*[^\W\d]", "write the number alone; the key's name gives the unit"),
    (r"=\s*[^\W\d]", 'put text in quotes, as in name = "text"'),
    (r"^[^=\[]*$", "write key = value, or start a comment with #"),
)


def read_toml(path: Path) -> dict[str, Any]:
    """Return the file's tables, with every key in lower case."""
    checked_size(path, MAX_BYTES, "is it the right file?")
    with open_text(path) as file:
        # Text pasted from a web page is often spaced with no-break spaces.
        text = file.read().replace("\xa0", " ").rstrip("\x1a")
    try:
        folded: dict[str, Any] = _fold(tomllib.loads(text), path, text, "")
    except tomllib.TOMLDecodeError as error:
        raise ValueError(_explain(path, text, str(error))) from None
    except RecursionError:
        raise ValueError(f"{path}: its lists or tables are nested too deeply") from None
    return folded


def _explain(path: Path, text: str, message: str) -> str:
    lines = text.rstrip("\n").split("\n")
    position = _POSITION.search(message)
    number = min(int(position[1]), len(lines)) if position and position[1] else len(lines)
    line = lines[number - 1].strip()[:200]
    cause = _POSITION.sub("", message)
    if cause.startswith("Cannot"):
        hint = "it is given twice; keep one"
    elif "end of document" in message and "=" not in line:
        hint = "a quote or a bracket is still open; is the file cut short?"
    else:
        hint = next((hint for pattern, hint in _HINTS if re.search(pattern, line)), cause.lower())
    return f"{path}, line {number}: cannot read {line!r}: {hint}"


def _fold(value: Any, path: Path, text: str, key: str) -> Any:
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"{_where(path, text, key)}: {key} is {value}; give a finite number")
    if isinstance(value, list):
        return [_fold(item, path, text, key) for item in value]
    if not isinstance(value, dict):
        return value
    spellings: dict[str, str] = {}
    for name in value:
        first = spellings.setdefault(name.lower(), name)
        if first != name:
            raise ValueError(
                f"{_where(path, text, name)}: {first!r} and {name!r} are the same key, "
                "as letter case is ignored; keep one"
            )
    return {lower: _fold(value[name], path, text, name) for lower, name in spellings.items()}


def place_of(path: Path, key: str) -> str:
    """Name the file, and the line that sets `key` if there is just one."""
    with open_text(path) as file:
        return _where(path, file.read().lower(), key)


def _where(path: Path, text: str, key: str) -> str:
    """Name the file and, if only one line can set `key`, that line."""
    sets_key = re.compile(rf"""[^#]*(?<![\w-]){re.escape(key)}["']?\s*[=.\]]""")
    numbers = [n for n, line in enumerate(text.split("\n"), 1) if sets_key.match(line)]
    return f"{path}, line {numbers[0]}" if len(numbers) == 1 else str(path)
