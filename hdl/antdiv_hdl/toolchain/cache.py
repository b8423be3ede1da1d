"""Built artefacts in the user's cache folder, safe against concurrent and killed runs."""

import hashlib
import os
import shutil
from collections.abc import Callable
from pathlib import Path

from filelock import FileLock
from platformdirs import user_cache_path


def cache_root() -> Path:
    return user_cache_path("antdiv")


def cached(kind: str, recipe: str, build: Callable[[Path], None]) -> Path:
    """Return the folder that `build` fills, building it only if `recipe` is new.

    `recipe` must hold everything that the result depends on. The folder appears by renaming, so
    it is either whole or absent.
    """
    entry = cache_root() / kind / hashlib.sha256(recipe.encode()).hexdigest()[:24]
    if entry.is_dir():
        return entry
    entry.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(entry.with_suffix(".lock")):
        if not entry.is_dir():
            for abandoned in entry.parent.glob(f"{entry.name}.partial*"):
                shutil.rmtree(abandoned, ignore_errors=True)
            # Named by process: a killed run's compiler may still be writing to its own folder.
            partial = entry.with_suffix(f".partial{os.getpid()}")
            partial.mkdir()
            build(partial)
            partial.rename(entry)
    return entry
