"""The proofs themselves run in `nox -s formal`. These tests show that they can fail."""

import random
from dataclasses import replace

import pytest
from amaranth import Module, Mux
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out
from amaranth.sim import Simulator
from click.testing import CliRunner

from antdiv_hdl import Classic
from antdiv_hdl.classic.counter import Counter4520
from antdiv_hdl.toolchain.tools import ToolError
from antdiv_verification.signoff.formal import catalog, sby
from antdiv_verification.signoff.formal.__main__ import main
from antdiv_verification.signoff.formal.checks import Checks
from antdiv_verification.signoff.formal.chips import decoder_checks
from antdiv_verification.signoff.formal.classic import Timing, classic_checks, port_checks
from antdiv_verification.signoff.formal.proof import Proof, prove, reach_covers

SMALL = Timing(clock_hz=120, step_hz=10, holdoff_s=0.1)


class Miswired(wiring.Component):
    """A sound classic with a fault in its settings or around its ports."""

    noisy: In(1)
    four: In(1)
    ant: Out(4, init=1)

    def __init__(self, *, noisy=None, four=None, ant=lambda ant: ant, **settings):
        self.forced = noisy, four
        self.rewire = ant
        self.settings = vars(SMALL) | settings
        super().__init__()

    def elaborate(self, platform):
        m = Module()
        m.submodules.inner = inner = Classic(**self.settings)
        noisy, four = self.forced
        m.d.comb += [
            inner.noisy.eq(self.noisy if noisy is None else noisy),
            inner.four.eq(self.four if four is None else four),
            self.ant.eq(self.rewire(inner.ant)),
        ]
        return m


def violated_in_simulation(checks):
    violated = set()
    rng = random.Random(1)

    async def bench(ctx):
        for _ in range(60):
            ctx.set(checks.inputs[2], rng.random() < 0.7)
            ctx.set(checks.inputs[3], rng.random() < 0.7)
            for _ in range(rng.choice([1, 2, 40])):
                violated.update(name for name, ok in checks.properties.items() if not ctx.get(ok))
                await ctx.tick()

    simulator = Simulator(checks.m)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()
    return violated


FAULTS = {
    "one_antenna": {"ant": lambda ant: Mux(ant[3], 0b1100, ant)},
    "reset_selects_antenna_1": {"ant": lambda ant: ant.rotate_left(1)},
    "holds_while_clean": {"noisy": 1},
    "moves_to_next": {"four": 0},
    "two_antenna_mode": {"four": 1},
    "steps_keep_spacing": {"step_hz": 20},
    "lasting_snow_steps": {"holdoff_s": 13 / 120},
}


@pytest.mark.parametrize("name", FAULTS)
def test_each_property_sees_its_fault(name):
    assert name in violated_in_simulation(port_checks(SMALL, Miswired(**FAULTS[name])))


def test_no_property_objects_to_the_sound_design():
    checks = port_checks(SMALL, Miswired())
    assert set(checks.properties) == set(FAULTS)
    assert not violated_in_simulation(checks)


def test_a_broken_design_fails_with_the_property_and_a_trace(tmp_path, monkeypatch):
    sound = Counter4520.elaborate

    def skips_antenna_2(self, platform):
        m = sound(self, platform)
        with m.If(self.q == 1):
            m.d.sync += self.q.eq(2)
        return m

    monkeypatch.setattr(Counter4520, "elaborate", skips_antenna_2)
    out = tmp_path / "with space"
    result = CliRunner().invoke(main, ["classic-no-holdoff", "--out", str(out)])
    trace = out / "classic-no-holdoff" / "steps_keep_spacing.vcd"
    assert result.exit_code == 1
    assert f"steps_keep_spacing is violated; trace: {trace}" in result.output
    assert " ant " in trace.read_text()


def test_a_fault_millions_of_cycles_deep_fails_the_induction(tmp_path):
    timing = Timing(clock_hz=12e6, step_hz=10, holdoff_s=0.1)
    one_cycle_late = replace(
        catalog.PROOFS["classic"],
        checks=lambda: classic_checks(timing, Classic(holdoff_s=0.1 + 1 / 12e6)),
    )
    failures = prove(one_cycle_late, tmp_path)
    assert failures
    for failure in failures:
        assert failure.reason == "fails its induction step"
        assert failure.trace.is_file()


def test_a_vacuous_property_fails_its_cover(tmp_path):
    def vacuous():
        checks = decoder_checks()
        enable_n = checks.inputs[-1]
        checks.require("never_tried", enable_n, when=enable_n & ~enable_n)
        return checks

    failures = reach_covers(Proof("vacuous", vacuous, depth=1, cover_depth=2), tmp_path)
    assert [str(f) for f in failures] == ["never_tried_applies is not reached in 2 cycles"]
    assert (tmp_path / "selects_y2_applies.vcd").is_file()


def test_a_proof_needs_a_property_and_a_cover(tmp_path):
    empty = Proof("empty", lambda: Checks(Module(), []), depth=1, cover_depth=1)
    assert [str(f) for f in prove(empty, tmp_path)] == ["empty states no property"]
    assert [str(f) for f in reach_covers(empty, tmp_path)] == ["empty has no cover"]


def test_a_name_is_used_once():
    checks = decoder_checks()
    with pytest.raises(ValueError, match="selects_y0"):
        checks.cover("selects_y0", checks.reset)


def test_names_are_listed():
    lines = CliRunner().invoke(main, ["--list"]).output.splitlines()
    assert "property classic.one_antenna" in lines
    assert "cover counter.counter_wraps" in lines
    assert not any("in_range" in line for line in lines)


def test_a_missing_solver_is_named(monkeypatch):
    monkeypatch.setattr(sby, "files", lambda name: None)
    with pytest.raises(ToolError, match=r"z3.*antdiv\[verify\]"):
        sby._z3_folder()
