from dataclasses import replace

import pytest
from click.testing import CliRunner

from antdiv_verification.benches.designs import CLASSIC, DESIGNS
from antdiv_verification.benches.designs.description import Bench
from antdiv_verification.signoff.coverage.__main__ import main
from antdiv_verification.signoff.coverage.measure import Coverage, measure

UNITS = {unit.name: unit for unit in CLASSIC.units}
FULL = [("functional a: 1", 1), ("line top: x (if)", 3), ("toggle q[0] 0->1", 2)]


def test_a_hole_needs_a_waiver_with_a_reason():
    hits = [*FULL, ("toggle q[1] 0->1", 0)]
    assert Coverage(hits, {}).problems() == ["not covered: toggle q[1] 0->1"]
    assert Coverage(hits, {"toggle q[1] *": " "}).problems() == [
        "waiver without a reason: toggle q[1] *"
    ]
    waived = Coverage(hits, {"toggle q[1] *": "Tied low."})
    assert (waived.problems(), waived.tally("toggle")) == ([], (1, 1, 2))


@pytest.mark.parametrize("waiver", ["toggle q[0] *", "toggle gone *"])
def test_a_waiver_of_no_hole_is_stale(waiver):
    assert Coverage(FULL, {waiver: "Tied low."}).problems() == [f"stale waiver: {waiver}"]


def test_measuring_nothing_is_not_full_coverage():
    assert Coverage(FULL[:2], {}).problems() == ["no toggle point was measured"]


def test_weak_stimulus_fails_the_command_and_names_each_kind_of_hole(monkeypatch, tmp_path):
    bursts = Bench("classic.stabilizer", ("short_bursts_step_nothing",))
    weak = replace(CLASSIC, units=(replace(UNITS["small"], benches=(bursts,)),))
    monkeypatch.setitem(DESIGNS, "classic", weak)
    result = CliRunner().invoke(main, ["classic", "--out", str(tmp_path)])
    assert result.exit_code == 1
    assert "not covered: functional classic.reset_x_phase: 1, idle" in result.output
    assert "not covered: line top: selector.index.eq(Mux(" in result.output
    assert "not covered: toggle p6 1->0" in result.output
    assert "toggle step_clock.clock 0->1" in (tmp_path / "classic.txt").read_text()


def test_a_blocks_own_bench_counts_for_its_instance(tmp_path):
    counter = replace(UNITS["counter"], covered=True, instances=("counter",))
    hits = measure(replace(CLASSIC, units=(counter,)), tmp_path).hits
    assert dict(hits)["toggle counter.enable 1->0"] > 0
    assert all(count for label, count in hits if not label.startswith("functional"))
