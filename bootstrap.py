"""Set up .venv with the pinned toolchain, once, and pass the arguments to nox.

    python3 bootstrap.py -s sim

Only the standard library is used, because nothing else is installed yet.
"""

from __future__ import annotations

import fcntl
import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / "bin" / "python"


def missing_prerequisites() -> list[str]:
    """Name what PyPI cannot supply and this machine lacks, each with its install command."""
    compiler = os.environ.get("CXX", "c++").split()[0]
    needs = [
        ("Python 3.11 or later", sys.version_info >= (3, 11), "python3", "brew install python"),
        (
            "Python's venv",
            importlib.util.find_spec("ensurepip"),
            "python3-venv",
            "brew install python",
        ),
        ("A C++ compiler", shutil.which(compiler), "g++", "xcode-select --install"),
        ("make", shutil.which("make"), "make", "xcode-select --install"),
        ("perl", shutil.which("perl"), "perl", "brew install perl"),
    ]
    return [
        f"{name} is missing. Install it with: "
        + (on_macos if sys.platform == "darwin" else f"sudo apt-get install {package}")
        for name, present, package, on_macos in needs
        if not present
    ]


def ensure_environment() -> Path:
    """Return the environment's Python, installing first if the pins or the folder have changed."""
    if missing := missing_prerequisites():
        sys.exit("\n".join(missing))
    # pip compiles no bytecode, to install sooner. Unless Python may keep its own, each of the
    # benches' many processes would take seconds to start.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    pins = ROOT / "requirements.txt"
    recipe = pins.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    wanted = hashlib.sha256(recipe).hexdigest()
    stamp = ENVIRONMENT / "installed"
    with (ROOT / ".venv.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted):
            print("Installing the toolchain into .venv. This happens once.", file=sys.stderr)
            if not PYTHON.exists():
                _run(sys.executable, "-m", "venv", ENVIRONMENT)
            _run(PYTHON, "-m", "pip", "install", "-q", "--no-compile", "-r", pins, "-e", ROOT)
            stamp.write_text(wanted)
    return PYTHON


def _run(*command: str | Path) -> None:
    if subprocess.run(command, check=False).returncode:
        sys.exit("The installation failed; the cause is above. Run the command again to retry.")


if __name__ == "__main__":
    python = ensure_environment()
    os.chdir(ROOT)
    os.execv(python, [str(python), "-m", "nox", *sys.argv[1:]])
