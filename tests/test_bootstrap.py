import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent


def test_missing_prerequisites_are_named_with_their_install_commands(tmp_path):
    script = shutil.copy(ROOT / "bootstrap.py", tmp_path)
    (tmp_path / "make").symlink_to(shutil.which("make"))
    done = subprocess.run(
        [sys.executable, script], env={"PATH": str(tmp_path)}, capture_output=True, text=True
    )
    assert done.returncode == 1
    assert [
        line.split(" is missing. Install it with: ")[0] for line in done.stderr.splitlines()
    ] == [
        "A C++ compiler",
        "perl",
    ]
    assert not (tmp_path / ".venv").exists()


def test_every_requirement_is_pinned_and_names_no_host():
    for path in ROOT.glob("requirements*.txt"):
        lines = [line for line in path.read_text().splitlines() if line and line[0] != "#"]
        assert lines
        assert [line for line in lines if "==" not in line or "://" in line] == []
