"""What the classic controller promises at its ports, and the invariants that prove it."""

from dataclasses import dataclass

from amaranth import Mux, Signal
from amaranth.lib import wiring

from antdiv_hdl import Classic

from .checks import Checks

# Cycles from a pin to `ant`. The synchronisers take the first two of each.
SYNCHRONISER_CYCLES = 2
NOISY_TO_ANT_CYCLES = 5
FOUR_TO_ANT_CYCLES = 3
_DECISION_TO_ANT_CYCLES = NOISY_TO_ANT_CYCLES - SYNCHRONISER_CYCLES


@dataclass(frozen=True)
class Timing:
    """The promised times in cycles, from the user's settings and never from the design."""

    clock_hz: float
    step_hz: float
    holdoff_s: float

    @property
    def half_period(self) -> int:
        return round(self.clock_hz / self.step_hz / 2)

    @property
    def holdoff(self) -> int:
        return round(self.clock_hz * self.holdoff_s)

    @property
    def release(self) -> int:
        return min(self.holdoff, round(self.clock_hz / self.step_hz / 4))

    @property
    def least_spacing(self) -> int:
        """The gate shuts just as a step is taken, and reopens as soon as it can."""
        return self.half_period + (self.release or 2)

    @property
    def longest_snow(self) -> int:
        """From an empty hold-off, or else from one step to the next."""
        first_step = self.holdoff + self.half_period + NOISY_TO_ANT_CYCLES
        return max(first_step, 2 * self.half_period + SYNCHRONISER_CYCLES)


def classic_checks(timing: Timing, design: Classic | None = None) -> Checks:
    """Return the properties and invariants, for `design` or else one built for `timing`."""
    design = design or Classic(
        clock_hz=timing.clock_hz, step_hz=timing.step_hz, holdoff_s=timing.holdoff_s
    )
    checks = Checks(design, [design.noisy, design.four])
    _state_invariants(checks, design, timing, *_state_properties(checks, design, timing))
    return checks


def port_checks(timing: Timing, design: wiring.Component) -> Checks:
    """Return the properties alone, for any design with `noisy`, `four` and `ant`."""
    checks = Checks(design, [design.noisy, design.four])
    _state_properties(checks, design, timing)
    return checks


def _state_properties(
    checks: Checks, design: wiring.Component, timing: Timing
) -> tuple[Signal, Signal]:
    ant = design.ant
    before = checks.past(ant, init=1)
    moved = ant != before
    noisy = checks.past(design.noisy, SYNCHRONISER_CYCLES)
    was_clean = ~checks.past(noisy, _DECISION_TO_ANT_CYCLES)
    two = ~checks.past(design.four, FOUR_TO_ANT_CYCLES)
    # The mode switch, not the picture, moves the selection off antenna 3 or 4.
    evicted = two & before[2:].any()
    stepped = moved & ~evicted

    checks.require("one_antenna", ant.matches(0b0001, 0b0010, 0b0100, 0b1000))
    just_reset = checks.past(checks.reset, init=1, reset_less=True)
    checks.require("reset_selects_antenna_1", ant == 1, when=just_reset)
    checks.require("holds_while_clean", ~moved, when=was_clean & ~evicted)
    following = Mux(two, Mux(before[0], 0b0010, 0b0001), before.rotate_left(1))
    checks.require("moves_to_next", ant == following, when=moved)
    checks.require("two_antenna_mode", ant[2:] == 0, when=two)

    least = timing.least_spacing
    stepless = checks.streak("stepless_cycles", ~stepped, most=least, init=least)
    checks.require("steps_keep_spacing", stepless + 1 >= least, when=stepped)

    longest = timing.longest_snow - SYNCHRONISER_CYCLES
    snowy = checks.streak("snowy_cycles", noisy & ~moved, most=longest + 1)
    checks.require("lasting_snow_steps", snowy <= longest)

    for number in range(1, 5):
        checks.cover(f"steps_to_antenna_{number}", stepped & ~two & ant[number - 1])
    checks.cover("two_antennas_wrap", stepped & two & ant[0])
    checks.cover("mode_leaves_antenna_3", evicted & before[2])
    checks.cover("mode_leaves_antenna_4", evicted & before[3])
    checks.cover("rests_on_a_later_antenna", was_clean & ~moved & ~ant[0])
    checks.cover(
        "reset_from_a_later_antenna", just_reset & ~checks.past(ant[0], init=1, reset_less=True)
    )
    # These two show that neither bound could be a cycle tighter.
    checks.cover("steps_at_least_spacing", stepped & (stepless + 1 == least))
    checks.cover("steps_after_longest_snow", moved & (snowy == longest))
    return stepless, snowy


def _state_invariants(
    checks: Checks, design: Classic, timing: Timing, stepless: Signal, snowy: Signal
) -> None:
    """Tie the monitor's two timers to the time that the design needs for its next step."""
    gate, clock = design._holdoff.gate, design._step_clock.clock
    charge, elapsed = design._holdoff._charge, design._step_clock._elapsed
    half = timing.half_period

    checks.invariant("elapsed_in_range", elapsed < half)
    until_rise = Mux(clock, 2 * half - 1, half - 1) - elapsed
    if timing.holdoff:
        shuts_at = timing.holdoff - timing.release
        checks.invariant("charge_in_range", charge <= timing.holdoff)
        checks.invariant("open_gate_is_charged", ~gate | (charge >= shuts_at))
        stays_open = gate & (charge != shuts_at)
        until_first_rise = timing.holdoff + half - charge
    else:
        stays_open, until_first_rise = gate, half

    # While a rise is on its way to `ant`, the induction's own look-back carries the bounds.
    rose = clock & ~checks.past(clock)
    in_flight = rose | checks.past(rose) | checks.past(rose, 2)
    soonest = Mux(gate, until_rise, until_first_rise) + _DECISION_TO_ANT_CYCLES
    latest = Mux(stays_open, until_rise, until_first_rise) + _DECISION_TO_ANT_CYCLES
    checks.invariant(
        "next_step_is_not_early", in_flight | (stepless + 1 + soonest >= timing.least_spacing)
    )
    checks.invariant(
        "next_step_is_not_late",
        in_flight | (snowy + latest + SYNCHRONISER_CYCLES <= timing.longest_snow),
    )
