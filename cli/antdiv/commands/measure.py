"""antdiv measure"""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..common.options import Number, json_option, out_option
from ..common.output import columns, emit, progress, warn, write_file

if TYPE_CHECKING:
    from ..analysis.measurement import Measurement
    from ..readers.captures.capture import Capture

# Above this, the ADC's eight bits hide the noise.
HIGHEST_SNR_DB = 45.0
_FIGURES = ("standard", "line_us", "snr_db", "grade", "detector_v", "reference_v")


@click.command("measure")
@click.argument(
    "path", metavar="CAPTURE", type=click.Path(exists=True, dir_okay=False, path_type=Path)
)
@click.option("--rate", type=Number(), metavar="HZ", help="The sample rate, if the file lacks it.")
@click.option(
    "--format",
    "sample_format",
    type=click.Choice(["u8", "s16", "u16", "f32"], case_sensitive=False),
    help="A raw file's samples, little-endian.  [default: from its suffix]",
)
@click.option("--channel", metavar="NAME", help="Which channel, by name or number.")
@out_option("a report with the waveform, the S/N per line and the picture")
@json_option
def command(
    path: Path,
    rate: float | None,
    sample_format: str | None,
    channel: str | None,
    out: Path | None,
    as_json: bool,
) -> None:
    """Run recorded composite video through the tracker's gateware and the classic detector.

    CAPTURE is raw samples, WAV, .npy or an oscilloscope's CSV, at 8 MS/s or more.
    """
    from ..readers.captures.capture import open_capture

    with open_capture(path, rate_hz=rate, sample_format=sample_format, channel=channel) as capture:
        from ..analysis.measurement import measure
        from ..report.measure import measure_sections, waveform
        from ..report.page import Section, render

        if out:
            out.mkdir(parents=True, exist_ok=True)
        with progress("Measuring") as report:
            found = measure(capture, report)
        opening = capture.read(0, min(round(200e-6 * capture.rate_hz), 100_000))

    warnings = [*capture.notes, *(_warnings(found) if found else ())]
    result: dict[str, object] = {"video": bool(found), "locked": False} | dict.fromkeys(_FIGURES)
    if found:
        figures, table = _figures(found, capture.unit)
        result |= figures
        verdicts = _verdicts(found)
        summary = [*columns(table), *verdicts]
    else:
        summary = [_not_video(capture)]
    result |= {"rate_hz": capture.rate_hz, "channel": capture.channel, "warnings": warnings}
    for warning in warnings if found or not as_json else [*warnings, *summary]:
        warn(warning)
    if out:
        cautions = [f"Warning: {warning}." for warning in warnings]
        if found:
            sections = measure_sections(found, table, "\n".join([*verdicts, *cautions]))
        else:
            plot = waveform(opening, capture.rate_hz, capture.unit, "The start of the capture.")
            sections = [Section("Result", "\n".join([*summary, *cautions]), plots=[plot])]
        page = render(f"antdiv measure: {path.name}", sections)
        result["report"] = str(write_file(out / "report.html", page))
        summary.append(f"Wrote {result['report']}")
    emit(result, summary, as_json)


def _not_video(capture: "Capture") -> str:
    from antdiv_models.video.sync_survey import FEWEST_LINES

    lasts = f"{capture.seconds * 1e3:.4g} ms"
    if capture.seconds < FEWEST_LINES * 64e-6:
        why = f"it lasts {lasts}, under {FEWEST_LINES} lines. If it should be, record 2 ms or more"
    else:
        why = f"its {lasts} hold no sync. If it should be, check --rate, --format and --channel"
    return f"{capture.path} is not video: {why}."


def _figures(found: "Measurement", unit: str | None) -> tuple[dict[str, object], list[list[str]]]:
    from antdiv_models.video.standards import picture_grade

    snr_db, sync = found.tracker.snr_db, found.survey.sync
    grade = None if snr_db is None else picture_grade(snr_db)
    values = (str(found.lines), found.line_us, snr_db, grade, found.detector_v, found.reference_v)
    figures: dict[str, object] = dict(zip(_FIGURES, values, strict=True))
    figures |= {
        "locked": found.locked_share > 0,
        "locked_share": found.locked_share,
        "video_share": found.video_share,
        "snowy_share": found.tracker.snowy_share,
        "sync_height": abs(sync),
        "inverted": sync < 0,
        "clipped": found.clipped,
    }
    locked = f"yes, for {found.locked_share:.0%} of it"
    table = [
        ["locked", locked if found.locked_share else "no"],
        ["standard", f"{found.lines} lines" + (", inverted" if sync < 0 else "")],
        ["line period", f"{found.line_us:.3f} µs"],
        ["sync height", f"{float(f'{abs(sync):.4g}'):,g} {unit or 'units'}"],
        ["detector (P1)", f"{found.detector_v:.3f} V"],
    ]
    if snr_db is not None:
        snr = f"{snr_db:.1f} dB" if snr_db < HIGHEST_SNR_DB else f"over {HIGHEST_SNR_DB:g} dB"
        table += [
            ["suggested reference", f"{found.reference_v:.3f} V"],
            ["S/N", f"{snr}, but clipped" if found.clipped else snr],
            ["picture grade", f"{grade:.1f} of 5"],
            ["snowy lines", f"{found.tracker.snowy_share:.0%}"],
        ]
    return figures, table


def _verdicts(found: "Measurement") -> list[str]:
    from antdiv_models.frontends.comparator import REFERENCE_V

    if found.locked_share:
        tracker = "locks to this video"
    elif found.tracker.lines:
        tracker = "follows these lines, but a lock needs field sync; record 40 ms or more"
    else:
        tracker = "cannot follow this video"
    classic = "keep searching" if found.detector_v > REFERENCE_V else "rest"
    return [
        f"The tracker {tracker}.",
        f"The classic, at its default {REFERENCE_V:g} V, would {classic} on this picture.",
    ]


def _warnings(found: "Measurement") -> list[str]:
    from antdiv_models.video.standards import SNOWY_DB

    snr_db, reference_v = found.tracker.snr_db, found.reference_v
    warnings = []
    if found.video_share < 0.95:
        warnings.append(
            f"about {found.video_share:.0%} of the capture is video; the figures are for that part"
        )
    if found.retimed:
        off = found.line_us * 1e-6 / found.survey.standard.line_s - 1
        warnings.append(
            f"the line period is {off:+.2%} from the standard, and was corrected to measure it; "
            "check --rate, for if that is right, the tracker may not follow this source"
        )
    if found.astray_share > 0.05:
        warnings.append(
            f"the tracker lost the timing of {found.astray_share:.0%} of the lines, which are "
            "left out of the S/N"
        )
    if found.clipped:
        warnings.append(
            "the sync tip is clipped, which hides its noise, so the S/N means little; "
            "record again with less gain or another offset"
        )
    elif snr_db is None or reference_v is None:
        warnings.append("the tracker could not follow these lines, so there is no S/N")
    elif found.finest_db < min(snr_db, HIGHEST_SNR_DB - 3):
        warnings.append(
            f"the capture's steps are too coarse to show an S/N over {found.finest_db:.0f} dB; "
            "record again with more gain"
        )
    elif snr_db > SNOWY_DB + 5 and found.detector_v > 0.9 * reference_v:
        warnings.append("this picture's detail fools the classic detector; no reference suits it")
    return warnings
