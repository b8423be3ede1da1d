"""Hertz and seconds as clock cycles, refusing what a clock cannot give."""

import math

BOARD_CLOCK_HZ = 12e6
MAX_CYCLES = 2**32
RATE_TOLERANCE = 0.02


def require_positive(name: str, value: float) -> None:
    if not (math.isfinite(value) and value > 0):
        raise ValueError(f"{name} must be a positive number, not {value:g}")


def duration_cycles(name: str, seconds: float, clock_hz: float) -> int:
    """Return `seconds` in whole cycles. Zero is allowed; a time that rounds to zero is not."""
    require_positive("clock_hz", clock_hz)
    if not (math.isfinite(seconds) and seconds >= 0):
        raise ValueError(f"{name} must be zero or a positive number, not {seconds:g}")
    if seconds * clock_hz > MAX_CYCLES:
        raise ValueError(f"{name} must be at most {MAX_CYCLES / clock_hz:g}, not {seconds:g}")
    cycles = round(seconds * clock_hz)
    if seconds and not cycles:
        raise ValueError(
            f"{name} of {seconds:g} is less than a clock cycle; use 0, or {1 / clock_hz:g} or more"
        )
    return cycles


def half_period_cycles(name: str, rate_hz: float, clock_hz: float, *, fewest: int) -> int:
    """Return half the period of a square wave at `rate_hz`, to within `RATE_TOLERANCE`."""
    require_positive("clock_hz", clock_hz)
    require_positive(name, rate_hz)
    exact = clock_hz / rate_hz / 2
    if not fewest <= exact <= MAX_CYCLES:
        raise ValueError(
            f"{name} must be from {clock_hz / 2 / MAX_CYCLES:g} to {clock_hz / 2 / fewest:g} "
            f"with a {clock_hz:g} Hz clock, not {rate_hz:g}"
        )
    cycles = round(exact)
    if abs(exact / cycles - 1) > RATE_TOLERANCE:
        raise ValueError(
            f"{name} of {rate_hz:g} cannot be made from a {clock_hz:g} Hz clock; "
            f"the nearest is {clock_hz / 2 / cycles:g}"
        )
    return cycles
