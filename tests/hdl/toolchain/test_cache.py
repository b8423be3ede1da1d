import os
import subprocess
import sys

import pytest

BUILD = """
import sys
from antdiv_hdl.toolchain.cache import cached

def build(folder):
    (folder / "first").write_text(sys.argv[1])
    print("building", flush=True)
    sys.stdin.read()
    (folder / "second").write_text(sys.argv[1])

print("asking", flush=True)
folder = cached("test", "recipe", build)
print(*(path.read_text() for path in folder.iterdir()))
"""


@pytest.fixture
def start(tmp_path):
    def start(name):
        process = subprocess.Popen(
            [sys.executable, "-c", BUILD, name],
            env=os.environ | {"XDG_CACHE_HOME": str(tmp_path), "HOME": str(tmp_path)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        assert process.stdout.readline() == "asking\n"
        return process

    return start


def test_two_runs_at_once_build_once(start):
    first = start("a")
    assert first.stdout.readline() == "building\n"
    second = start("b")
    with pytest.raises(subprocess.TimeoutExpired):
        second.wait(0.5)  # it is held at the lock
    assert [process.communicate("")[0] for process in (first, second)] == ["a a\n", "a a\n"]


def test_a_killed_build_is_never_used_and_is_cleared_away(start, tmp_path):
    with start("a") as killed:
        assert killed.stdout.readline() == "building\n"
        killed.kill()
    with start("b") as second:
        second.stdin.close()
        assert second.stdout.read() == "building\nb b\n"
    assert not list(tmp_path.rglob("*.partial*"))
