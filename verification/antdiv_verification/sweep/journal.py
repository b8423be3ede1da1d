"""Finished runs on disk, so that a sweep can be stopped and resumed."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path

from filelock import FileLock, Timeout

from .jobs import Job, Result, key_of

FORMAT_VERSION = 1


class Journal:
    """One JSON object a line, only ever appended to. `releases` made the runs that were reused."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._entries: dict[str, tuple[Result, str]] = {}
        self.releases: set[str] = set()
        content = path.read_bytes() if path.exists() else b""
        lines = content.split(b"\n")
        for number, line in enumerate(lines, 1):
            if line.strip() and not self._load(line, number):
                # Only the last line can be one that a kill cut short; it is run again.
                if number < len(lines) or line[:11] not in b'{"version":':
                    raise ValueError(
                        f"{path}, line {number}: not a sweep's run; "
                        "delete that line, or choose another --out"
                    )
                with path.open("r+b") as file:
                    file.truncate(len(content) - len(line))
                return
        if lines[-1]:
            with path.open("ab") as file:
                file.write(b"\n")

    def _load(self, line: bytes, number: int) -> bool:
        try:
            entry = json.loads(line)
            if entry["version"] <= FORMAT_VERSION:
                if {"lines", "snowy_lines"} - entry["result"].keys():
                    return False
                self._entries[key_of(entry["job"])] = entry["result"], entry["antdiv"]
                return True
        except (ValueError, KeyError, TypeError, AttributeError):
            return False
        raise ValueError(f"{self._path}, line {number}: written by a newer antdiv; upgrade antdiv")

    def get(self, job: Job) -> Result | None:
        result, release = self._entries.get(key_of(job.describe()), (None, ""))
        if release:
            self.releases.add(release)
        return result

    def add(self, job: Job, result: Result) -> None:
        description, release = job.describe(), version("antdiv")
        entry = {"version": FORMAT_VERSION, "antdiv": release, "job": description, "result": result}
        with self._path.open("a", encoding="utf-8") as file:
            file.write(json.dumps(entry) + "\n")
        self._entries[key_of(description)] = result, release


@contextmanager
def open_journal(path: Path) -> Iterator[Journal]:
    path.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(path.with_name(f".{path.name}.lock"))
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise ValueError(f"another sweep is using {path.parent}; choose another --out") from None
    try:
        yield Journal(path)
    finally:
        lock.release()
