import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SIMULATORS = {"cocotb", "cocotb_tools", "amaranth"}
FORBIDDEN = {
    "hdl": {"antdiv", "antdiv_models", "antdiv_fpga", "antdiv_verification", "numpy"},
    "models": {"antdiv", "antdiv_hdl", "antdiv_fpga", "antdiv_verification", *SIMULATORS},
    "fpga": {"antdiv", "antdiv_models", "antdiv_verification"},
    "verification": {"antdiv"},
}


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.split(".")[0]


@pytest.mark.parametrize("folder", FORBIDDEN)
def test_imports_run_one_way(folder):
    files = list((ROOT / folder).rglob("*.py"))
    assert files
    for path in files:
        assert not FORBIDDEN[folder].intersection(imported_packages(path)), path
