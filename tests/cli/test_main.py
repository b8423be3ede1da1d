import subprocess
import sys

import pytest

from antdiv.common.output import printable, write_file
from antdiv.main import COMMANDS


def test_help_lists_every_command_and_imports_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "antdiv", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert all(name in done.stdout for name in COMMANDS)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"numpy", "scipy", "numba", "amaranth", "matplotlib", "pydantic"}


def test_no_arguments_give_the_help(antdiv):
    assert "Commands:" in antdiv().out


def test_an_unknown_command_gets_the_list(antdiv):
    assert antdiv("simulate").refused("no command 'simulate'", "sim, sweep")


def test_a_failed_write_leaves_nothing_behind(tmp_path):
    (tmp_path / "taken").mkdir()
    with pytest.raises(OSError, match="taken"):
        write_file(tmp_path / "taken", "text")
    assert [path.name for path in tmp_path.iterdir()] == ["taken"]


def test_control_characters_stay_text():
    assert printable("µ\x1b[2J") == "µ\\x1b[2J"
