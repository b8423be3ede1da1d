from dataclasses import replace

import pytest
from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out
from click.testing import CliRunner

from antdiv_verification.benches.designs import CLASSIC, DESIGNS
from antdiv_verification.benches.designs.description import Bench
from antdiv_verification.signoff.mutation.__main__ import main
from antdiv_verification.signoff.mutation.campaign import judge_design
from antdiv_verification.signoff.mutation.equivalence import is_equivalent
from antdiv_verification.signoff.mutation.netlist import mutable_netlist

UNITS = {unit.name: unit for unit in CLASSIC.units}


class Timer(wiring.Component):
    """Counts from 1 to 25 and stops. Bits 4 and 5 are seen, but bit 5 is never reached."""

    run: In(1)
    late: Out(1)

    def elaborate(self, platform):
        m = Module()
        count = Signal(6, init=1)
        with m.If(self.run & (count != 25)):
            m.d.sync += count.eq(count + 1)
        m.d.comb += self.late.eq(count[4:].any())
        return m


@pytest.mark.parametrize(("bit", "equivalent"), [(5, True), (4, False)])
def test_the_prover_knows_reachable_states_and_sees_a_fault_15_cycles_deep(bit, equivalent):
    netlist = mutable_netlist(Timer(), 1000)
    [fault] = [
        fault
        for fault in netlist.faults.values()
        if "-mode const0" in fault and f"-port D -portbit {bit}" in fault
    ]
    assert is_equivalent(netlist.rtlil, fault) == equivalent


def mutate(unit, monkeypatch, tmp_path, *flags):
    monkeypatch.setitem(DESIGNS, "classic", replace(CLASSIC, units=(unit,)))
    return CliRunner().invoke(main, ["classic", "--out", str(tmp_path), *flags])


def test_a_full_bench_catches_a_sample(monkeypatch, tmp_path):
    result = mutate(replace(UNITS["selector"], faults=4), monkeypatch, tmp_path, "--sample", "2")
    assert result.exit_code == 0, result.output
    assert "a sample of 2 of the 4 faults" in result.output
    assert "2 faults, 2 caught" in result.output
    assert (tmp_path / "classic.txt").read_text().count("caught by selector.") == 2


def test_a_weak_bench_leaves_a_survivor(monkeypatch, tmp_path):
    weak = (Bench("selector", ("reset_selects_antenna_1",)),)
    unit = replace(UNITS["selector"], faults=4, benches=weak)
    result = mutate(unit, monkeypatch, tmp_path, "--full", "--sample", "1")
    assert result.exit_code == 1
    assert "the full campaign of 4 faults" in result.output
    assert "survived: mutate -mode" in result.output


def test_a_waiver_excuses_only_the_fault_that_it_names(monkeypatch, tmp_path):
    weak = (Bench("selector", ("reset_selects_antenna_1",)),)
    unit = replace(UNITS["selector"], faults=4, benches=weak)
    first, *others = [v for v in judge_design(replace(CLASSIC, units=(unit,))) if not v.test]
    result = mutate(replace(unit, harmless={first.fault: "A reason."}), monkeypatch, tmp_path)
    survivors = sum(verdict.outcome == "survived" for verdict in others)
    assert f"1 waived, {survivors} survived" in result.output


def test_a_bench_that_fails_without_a_fault_catches_nothing(monkeypatch, tmp_path):
    wrong = (Bench("decoder"),)
    result = mutate(replace(UNITS["selector"], faults=4, benches=wrong), monkeypatch, tmp_path)
    assert result.exit_code == 1
    assert "decoder failed" in result.output
    assert "caught" not in result.output


def test_the_classic_has_at_least_200_distinct_faults():
    unit = UNITS["small"]
    assert len(set(mutable_netlist(unit.build(), unit.faults).faults.values())) >= 200
