import subprocess
import sys
from pathlib import Path

DRAW = Path(__file__).parent.parent / "docs" / "schematics" / "draw.py"


def test_the_schematics_and_the_parts_list_show_todays_values():
    result = subprocess.run([sys.executable, DRAW, "--check"], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
