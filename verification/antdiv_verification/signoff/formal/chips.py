"""The counter, decoder and inverters against their data sheets' tables, row by row."""

from amaranth import Cat, Const

from antdiv_hdl.classic.counter import Counter4520
from antdiv_hdl.decoder import Decoder139
from antdiv_hdl.inverters import Inverters4049

from .checks import Checks


def counter_checks() -> Checks:
    chip = Counter4520()
    checks = Checks(chip, [chip.clock, chip.enable, chip.reset])
    q_before = checks.past(chip.q)
    cleared = checks.past(chip.reset)
    # A pin's last two levels, oldest first. An edge needs two samples since the domain's reset.
    clock, enable = (
        Cat(checks.past(pin), checks.past(pin, 2)) for pin in (chip.clock, chip.enable)
    )
    sampled_twice = checks.past(Const(1), 2)
    rises, falls, low, high, steady, anything = ["01"], ["10"], ["00"], ["11"], ["00", "11"], ["--"]
    rows = {
        "clock_rise_counts": (rises, high, 1),
        "enable_fall_counts": (low, falls, 1),
        "clock_fall_holds": (falls, anything, 0),
        "enable_rise_holds": (anything, rises, 0),
        "disabled_clock_rise_holds": (rises, low, 0),
        "enable_fall_with_clock_high_holds": (high, falls, 0),
        "steady_pins_hold": (steady, steady, 0),
    }
    for name, (clock_does, enable_does, added) in rows.items():
        row = sampled_twice & ~cleared & clock.matches(*clock_does) & enable.matches(*enable_does)
        checks.require(name, chip.q == (q_before + added)[:4], when=row)
    checks.require("reset_pin_clears", chip.q == 0, when=cleared)
    checks.require("starts_at_zero", chip.q == 0, when=~sampled_twice)
    checks.cover("counter_wraps", (q_before == 15) & (chip.q == 0) & ~cleared)
    return checks


def decoder_checks() -> Checks:
    chip = Decoder139()
    checks = Checks(chip, [chip.a, chip.b, chip.enable_n])
    pins = Cat(chip.a, chip.b, chip.enable_n)
    rows = {  # enable_n, b, a: Y3 to Y0
        "disabled_is_all_high": ("1--", 0b1111),
        "selects_y0": ("000", 0b1110),
        "selects_y1": ("001", 0b1101),
        "selects_y2": ("010", 0b1011),
        "selects_y3": ("011", 0b0111),
    }
    for name, (levels, y_n) in rows.items():
        checks.require(name, chip.y_n == y_n, when=pins.matches(levels))
    return checks


def inverter_checks() -> Checks:
    chip = Inverters4049()
    checks = Checks(chip, [chip.a])
    checks.require("each_gate_inverts", (chip.y ^ chip.a).all())
    checks.cover("outputs_differ", chip.y == 0b0101)
    return checks
