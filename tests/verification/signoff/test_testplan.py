from pathlib import Path

import pytest
from pydantic import ValidationError

from antdiv_verification.signoff.testplan import Plan, Requirement, load_plan, plan_problems

TESTS = Path(__file__).parents[2]

# Listing the proofs builds their designs without elaborating them.
pytestmark = pytest.mark.filterwarnings("ignore::amaranth.hdl.UnusedElaboratable")


def test_all_that_the_plan_names_exists():
    plan = load_plan()
    assert plan.requirement
    assert plan_problems(plan, TESTS) == []


def test_each_kind_of_missing_name_is_found():
    wrong = Requirement(
        text="Named wrongly.",
        benches=["classic.counter.count_to"],  # a function, but not a test
        tests=["hdl/test_benches.py::test_on_paper"],
        proofs=["classic.two_antennas_wrap"],  # a cover, not a property
        cover=["classic.weather"],
    )
    unchecked = Requirement(text="Only covered.", cover=["classic.phase"])
    assert plan_problems(Plan(version=1, requirement={"a": wrong, "b": unchecked}), TESTS) == [
        "a: benches has no classic.counter.count_to",
        "a: tests has no hdl/test_benches.py::test_on_paper",
        "a: proofs has no classic.two_antennas_wrap",
        "a: cover has no classic.weather",
        "b: nothing checks it",
    ]


def test_a_misspelt_list_is_refused():
    with pytest.raises(ValidationError, match="proof"):
        Requirement(text="Misspelt.", proof=["classic.one_antenna"])
