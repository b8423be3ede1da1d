"""The test plan, and the check that all it names exists."""

import ast
import tomllib
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict

from ..benches.designs import DESIGNS
from .coverage.measure import declared_bins
from .formal.catalog import cover_names, property_names

_BENCHES = Path(__file__).parents[1] / "benches"


class Requirement(BaseModel):
    """testplan.toml says what each list holds."""

    model_config = ConfigDict(extra="forbid")

    text: str
    benches: list[str] = []
    tests: list[str] = []
    proofs: list[str] = []
    cover: list[str] = []


class Plan(BaseModel):
    model_config = ConfigDict(extra="forbid")

    version: Literal[1]
    requirement: dict[str, Requirement]


def load_plan() -> Plan:
    text = (files(__package__) / "testplan.toml").read_text(encoding="utf-8")
    return Plan.model_validate(tomllib.loads(text))


def plan_problems(plan: Plan, tests_folder: Path) -> list[str]:
    """Return a line for each name that does not exist, and each requirement with no check."""
    known = {
        "benches": set(_launched_tests()),
        "tests": {
            f"{file.relative_to(tests_folder).as_posix()}::{name}"
            for file in tests_folder.rglob("test_*.py")
            for name in _pytest_tests(file)
        },
        "proofs": property_names(),
        "cover": cover_names().union(*map(declared_bins, DESIGNS.values())),
    }
    problems = []
    for key, requirement in plan.requirement.items():
        if not (requirement.benches or requirement.tests or requirement.proofs):
            problems.append(f"{key}: nothing checks it")
        for kind, names in known.items():
            unknown = [name for name in getattr(requirement, kind) if name not in names]
            problems += [f"{key}: {kind} has no {name}" for name in unknown]
    return problems


def _launched_tests() -> Iterator[str]:
    """Yield the cocotb tests that some unit runs. They import only inside a simulator."""
    units = [unit for design in DESIGNS.values() for unit in design.units]
    for bench in [bench for unit in units for bench in unit.benches]:
        file = _BENCHES.joinpath(*bench.module.split(".")).with_suffix(".py")
        for node in ast.parse(file.read_bytes()).body:
            if (
                isinstance(node, ast.AsyncFunctionDef)
                and node.name in (bench.tests or [node.name])
                and any(ast.unparse(mark).startswith("cocotb.test") for mark in node.decorator_list)
            ):
                yield f"{bench.module}.{node.name}"


def _pytest_tests(file: Path) -> Iterator[str]:
    for node in ast.parse(file.read_bytes()).body:
        if isinstance(node, ast.FunctionDef) and node.name.startswith("test_"):
            yield node.name
