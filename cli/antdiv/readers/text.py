"""The one place where a user's bytes become text."""

import codecs
import io
import re
import stat
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TextIO

from ..common.output import printable, progress
from .foreign import refuse_foreign

_HEAD_BYTES = 4096
_QUICK_BYTES = 20_000_000
# UTF-32's marks come first, as one of them starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Colours and cursor moves, window titles, character sets, and the bell.
_TERMINAL_CODE = re.compile(
    r"\x1b(\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b\n]*(\x07|\x1b\\)|[()][A-Z0-9]|[=>c78])|\x07"
)


def _as_legacy(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# Code pages agree on digits, signs and separators, so the choice of one can only alter a name.
codecs.register_error("antdiv-legacy", _as_legacy)


def checked_size(path: Path, limit_bytes: int, remedy: str) -> int:
    """Return the size of `path`, refusing at once what is too large, empty or not a file."""
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a pipe or a device"
        raise ValueError(f"{path} is {kind}; give the name of a file")
    if status.st_size == 0:
        raise ValueError(f"{path} is empty; save it again")
    if status.st_size > limit_bytes:
        raise ValueError(
            f"{path} has {status.st_size / 1e6:,.1f} MB, over the limit of "
            f"{limit_bytes / 1e6:,g} MB; {remedy}"
        )
    return status.st_size


def without_terminal_codes(text: str) -> str:
    """Return what a terminal showed. A NUL within a line may stand for a lost digit, and stays."""
    if "\x1b" in text or "\x07" in text:
        text = _TERMINAL_CODE.sub("", text)
    return re.sub(r"(?m)^\0+", "", text).replace("\0", "\ufffd") if "\0" in text else text


def encoding_of(head: bytes) -> str | None:
    """Name the encoding of a file that starts with `head`, or None if it is not text."""
    encoding = next((name for mark, name in _MARKS if head.startswith(mark)), "utf-8")
    unmarked = encoding == "utf-8" and head.rstrip(b"\0").count(0) > len(head) // 8
    if unmarked:
        encoding = "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    # A logger that loses power leaves zeros at the end; the reader reports those with their line.
    text = head.decode(encoding, "ignore").rstrip("\0")
    shown = _TERMINAL_CODE.sub("", text)
    if "\n" in shown or "\r" in shown:
        shown = re.sub(r"(?<!\0)\0{1,7}(?!\0)", "", shown)
    controls = sum(c < " " and c not in "\t\n\r\f\x1a" for c in shown)
    if unmarked and sum(map(str.isascii, text)) < len(text) // 4:  # 16-bit samples
        return None
    return encoding if controls <= len(text) // 200 else None


def open_text(path: Path, remedy: str = "save it as plain text") -> TextIO:
    """Open `path` for streaming, with any byte-order mark dropped and every line end as LF."""
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    encoding = encoding_of(head)
    refuse_foreign(path, head, remedy, by_suffix=encoding is None)
    if encoding is None:
        raise ValueError(f"{path} is not text; {remedy}")
    errors = "antdiv-legacy" if encoding.startswith("utf-8") else "replace"
    return io.TextIOWrapper(path.open("rb"), encoding, errors)


def reading(path: Path) -> AbstractContextManager[Callable[[float], None]]:
    """Show progress through a file that is large enough to keep the user waiting."""
    if path.stat().st_size < _QUICK_BYTES:
        return nullcontext(lambda share: None)
    return progress(f"reading {printable(path.name)}")


def count_lines(path: Path) -> int:
    """Count line ends at the speed of the disk, so that a limit can be applied before parsing."""
    feeds = returns = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            feeds += block.count(b"\n")
            returns += 0 if feeds else block.count(b"\r")
    return feeds or returns
