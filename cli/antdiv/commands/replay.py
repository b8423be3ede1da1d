"""antdiv replay"""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..options import Number, controller_option, json_option, out_option
from ..output import columns, emit, progress, warn, write_file

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from ..readers.level_log import LevelLog

MAX_DAYS = 3650


@click.command("replay")
@click.argument("source", metavar="circle|straight|LOG")
@click.option(
    "--snow-below",
    type=Number(-300, 300),
    required=True,
    metavar="LEVEL",
    help="The level, in the log's unit, below which the picture is snowy.",
)
@controller_option()
@click.option(
    "--columns", "chosen", metavar="A,B", help="The antennas' columns, by name or number."
)
@click.option(
    "--dwell",
    type=Number(0.001, 3600),
    metavar="S",
    help="Seconds to play each row.  [default: the log's own times, or long enough to settle]",
)
@out_option("a report")
@json_option
def command(
    source: str,
    snow_below: float,
    controller: str,
    chosen: str | None,
    dwell: float | None,
    out: Path | None,
    as_json: bool,
) -> None:
    """Play logged levels through the gateware, and count the snowy points.

    circle and straight are the routes measured in 1999. LOG is a table with a column of levels for
    each of two to four antennas.
    """
    import numpy as np

    from antdiv_models.standards import SNOWY_DB

    log = _read(source, chosen)
    whole = ~np.isnan(log.levels).any(axis=1)
    if not whole.any():
        raise ValueError(f"{source}: no row has a reading for every antenna; check --columns")
    levels = log.levels[whole]
    for note in log.notes:
        warn(note)
    if not levels.min() - 40 < snow_below < levels.max() + 20:
        warn(
            f"the levels run from {levels.min():g} to {levels.max():g}, far from --snow-below "
            f"{snow_below:g}; is that in the log's unit?"
        )
    durations_s = _durations_s(log, dwell, controller)[whole]
    if durations_s.sum() > MAX_DAYS * 86400:
        raise ValueError(f"{source} is over the limit of {MAX_DAYS:,} days; check its times")
    if out:
        out.mkdir(parents=True, exist_ok=True)

    from antdiv_verification.engine.replay import replay

    from ..route_score import RouteScore

    with progress("Replaying") as report:
        run = replay(levels - snow_below + SNOWY_DB, durations_s, controller, report=report)
    score = RouteScore(log.columns, log.unit, levels, snow_below, run.ports)
    result: dict[str, object] = {
        "controller": controller,
        "columns": log.columns,
        "points": len(levels),
        "snowy_points": score.snowy_points,
        "snowy_points_per_antenna": score.snowy_points_per_antenna,
        "snowy_points_best": score.snowy_points_best,
        "switches": run.switches,
        "switches_exact": run.exact,
        "gaps": log.gaps,
        "no_readings": log.no_readings,
        "skipped_rows": int(np.sum(~whole)),
    }
    summary = [
        *columns(score.table(controller)),
        f"Switches: {'' if run.exact else 'about '}{run.switches}",
    ]
    if log.gaps:
        summary.append(f"Gaps in time, which were not played: {log.gaps}")
    if log.no_readings:
        summary.append(f"Cells with no reading: {log.no_readings}; rows left out: {np.sum(~whole)}")
    if out:
        from ..report.page import Section, render
        from ..report.route import route_section

        times_s = None if log.times_s is None else log.times_s[whole]
        sections = [
            route_section("Levels and choices", controller, score, times_s),
            Section("Notes", "\n".join([*summary[len(log.columns) + 3 :], *log.notes])),
        ]
        page = render(f"antdiv replay: {Path(source).name}", sections)
        result["report"] = str(write_file(out / "report.html", page))
        summary.append(f"Wrote {result['report']}")
    emit(result, summary, as_json)


def _read(source: str, chosen: str | None) -> "LevelLog":
    from dataclasses import replace

    from antdiv_models.routes import ROUTE_UNIT, ROUTES, route_path

    from ..readers.level_log import read_level_log

    names = None if chosen is None else chosen.split(",")
    if source.lower() in ROUTES:
        return replace(read_level_log(route_path(source.lower()), names), unit=ROUTE_UNIT)
    if not Path(source).exists():
        raise ValueError(f"no route or file {source!r}; give {', '.join(ROUTES)} or a log's path")
    return read_level_log(Path(source), names)


def _durations_s(log: "LevelLog", dwell: float | None, controller: str) -> "NDArray[np.float64]":
    """A row lasts until the next one. The last row, and one before a gap, lasts a usual step."""
    import numpy as np

    from antdiv_verification.engine.replay import settling_s

    if dwell or log.times_s is None or log.step_s is None:
        return np.full(len(log.levels), dwell or settling_s(controller, len(log.columns)))
    durations_s = np.append(np.diff(log.times_s), log.step_s)
    durations_s[log.rows_after_gaps - 1] = log.step_s
    return durations_s
