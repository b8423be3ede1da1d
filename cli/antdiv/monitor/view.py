"""The live bars."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console, Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from antdiv_hdl.addons.report_format import PERIOD_S, SNOWY_BELOW, STEPS_PER_DB

from .reports import PORTS
from .watch import Totals, Watch

FULL_SCALE_DB = 60
_REDRAW_S, _REPRINT_S = 0.1, 2.0


def picture(watch: Watch, bad_reports: int, notice: str = "") -> Group:
    """Return the state now. Shares, rates and faults are of the last two seconds."""
    if not watch.recent:
        return Group(Text(notice or "Waiting for a report..."))
    latest, recent = watch.recent[-1], Totals.of(watch.recent)
    dead = recent.dead_ports()
    bars = Table.grid(padding=(0, 1))
    for justify, width in ("left", 11), ("left", 30), ("right", 7), ("right", 11), ("left", 4):
        bars.add_column(justify=justify, width=width)  # type: ignore[arg-type]
    for port in PORTS:
        snr_db = watch.steady_db(port)
        colour = "green" if (snr_db or 0) * STEPS_PER_DB >= SNOWY_BELOW else "red"
        missing = "-" if port in latest.enabled else "masked"
        bars.add_row(
            f"{'>' if port == latest.port else ' '} antenna {port + 1}",
            ProgressBar(FULL_SCALE_DB, snr_db or 0, complete_style=colour, finished_style=colour),
            missing if snr_db is None else f"{snr_db:.0f} dB",
            f"used {recent.share(recent.lines[port]):4.0%}",
            "dead" if port in dead else "",
        )
    state = [
        f"{watch.time_s:.1f} s",
        f"locked to {latest.standard} lines" if latest.locked else "not locked",
        f"{recent.share(recent.snowy):.1%} snowy",
        f"{recent.switches / recent.reports / PERIOD_S:.0f} switches/s",
        *([f"{bad_reports} bad reports"] if bad_reports else []),
    ]
    warnings = [notice] if notice else recent.faults()
    return Group(Text(", ".join(state)), bars, *(Text(line, "yellow") for line in warnings))


@contextmanager
def screen() -> Iterator[Callable[[Callable[[], Group]], None]]:
    """Yield a function that shows what it is told how to draw, when that is due.

    A terminal is redrawn in place. Anything else gets a new copy every two seconds.
    """
    console = Console(stderr=True)
    interval_s = _REDRAW_S if console.is_interactive else _REPRINT_S
    due = time.monotonic() + interval_s / 4

    with Live(console=console, auto_refresh=False, transient=True) as live:

        def show(draw: Callable[[], Group]) -> None:
            nonlocal due
            if time.monotonic() < due:
                return
            due = time.monotonic() + interval_s
            if console.is_interactive:
                live.update(draw(), refresh=True)
            else:
                console.print(draw())

        yield show
