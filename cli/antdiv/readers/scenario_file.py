"""Scenarios, by name or from a file."""

import difflib
import re
from pathlib import Path

from antdiv_models.scenarios.scenario import SCENARIOS, Scenario, built_in_scenario, check_scenario
from antdiv_models.video.pictures import PICTURES

from .toml_file import place_of, read_toml


def read_scenario(name: str) -> Scenario:
    """A built-in name wins over a file of that name. A picture's path is relative to the file."""
    if name.lower() in SCENARIOS:
        return built_in_scenario(name.lower())
    path = Path(name)
    if not path.exists():
        near = difflib.get_close_matches(name.lower(), SCENARIOS, n=1)
        hint = (
            f"did you mean {near[0]!r}?" if near else f"give a TOML file or {', '.join(SCENARIOS)}"
        )
        raise ValueError(f"no scenario or file {name!r}; {hint}")
    table = read_toml(path)
    if not table:
        raise ValueError(f"{path}: the file has no settings; start it with version = 1")
    picture = table.get("picture")
    if isinstance(picture, str):
        built_in = picture.strip().lower()
        table["picture"] = built_in if built_in in PICTURES else str(path.parent / picture)
    try:
        return check_scenario(table)
    except ValueError as error:
        # The message names an unknown key in quotes, and any other just before a colon.
        key = re.search(r"unknown key '([^']*)", str(error)) or re.search(r"(\w+):", str(error))
        raise ValueError(f"{place_of(path, key[1]) if key else path}: {error}") from None
