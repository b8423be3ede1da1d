"""The situations that the trackers' benches must reach. A bench calls each with what it saw."""

from collections.abc import Callable, Sequence
from itertools import permutations

from cocotb_coverage.coverage import CoverCross, CoverPoint

STANDARDS = [625, 525]
PORTS = range(4)
ROUTES = list(permutations(PORTS, 2))
BOTH = ("tracker", "tracker-fm")


def _crossed(*designs: str, **points: Sequence[object]) -> Callable[..., None]:
    """Declare the points, and their cross if there are several. Return what samples them."""

    def sample(*values: object) -> None:
        """The decorators do the counting."""

    for design in designs:
        names = [f"{design}.{name}" for name in points]
        if len(points) > 1:
            sample = CoverCross(f"{design}." + "_x_".join(points), names)(sample)
        for place, (name, bins) in enumerate(zip(names, points.values(), strict=True)):
            sample = _point(place, name, bins)(sample)
    return sample


def _point(place: int, name: str, bins: Sequence[object]) -> CoverPoint:
    return CoverPoint(name, xf=lambda *values: values[place], bins=list(bins))


correction = _crossed(*BOTH, correction=[-1.5, -0.5, 0, 0.5, 1.5], settled=[0, 1])
line = _crossed(*BOTH, line=["confirms", "misses", "broad", "last miss"])
field = _crossed(
    *BOTH,
    field_event=["guessed", "counted", "on time", "found again", "stray", "gives up"],
    field_standard=STANDARDS,
)
edge = _crossed(*BOTH, edge=["out of sight", "far", "near"], late=[0, 1])
reading = _crossed(*BOTH, reading=["trusted", "spark", "untrusted", "overload"])
visit = _crossed("tracker", verdict=["wins", "edges ahead", "loses", "second line"], route=ROUTES)
hope = _crossed("tracker", hope=["due", "early", "snowy", "too low", "too clean", "masked"])
trial = _crossed("tracker-fm", verdict=["moves", "returns"], route=ROUTES)
rota = _crossed("tracker-fm", rota=["rough", "clean", "roll call", "no credit", "empty port"])
