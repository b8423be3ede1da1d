"""The controllers by the names that the command uses."""

from amaranth.lib import wiring

from .classic.top import Classic
from .timing import BOARD_CLOCK_HZ
from .tracker.top import Tracker

# docs/results.md gives the search that chose this rate.
FAST_STEP_HZ = 250.0

_CLASSIC_SETTINGS: dict[str, dict[str, float]] = {
    "classic": {},
    "classic-fast": {"step_hz": FAST_STEP_HZ, "holdoff_s": 0.0},
}
CONTROLLERS = (*_CLASSIC_SETTINGS, "tracker")


def make_controller(
    name: str, *, clock_hz: float = BOARD_CLOCK_HZ, **settings: float
) -> wiring.Component:
    """Build the named controller. `settings` override its constructor's arguments."""
    if name not in CONTROLLERS:
        raise ValueError(f"unknown controller {name!r}; choose from {', '.join(CONTROLLERS)}")
    if name == "tracker":
        if clock_hz != BOARD_CLOCK_HZ:
            raise ValueError(
                f"clock_hz must be {BOARD_CLOCK_HZ:g} for the tracker, not {clock_hz:g}"
            )
        if settings:
            raise ValueError(f"the tracker has no {' or '.join(settings)}; that is the classic's")
        return Tracker()
    return Classic(clock_hz=clock_hz, **(_CLASSIC_SETTINGS[name] | settings))


def module_name(name: str) -> str:
    """Return the named controller's Verilog module name."""
    return "antdiv_" + name.removesuffix("-fast")
