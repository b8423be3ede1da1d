"""antdiv measure"""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..options import Number, json_option, out_option
from ..output import columns, emit, progress, warn, write_file

if TYPE_CHECKING:
    from ..measurement import Measurement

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
    from ..readers.capture import open_capture

    with open_capture(path, rate_hz=rate, sample_format=sample_format, channel=channel) as capture:
        from ..measurement import measure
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
        figures, table = _figures(found)
        result |= figures
        summary = columns(table)
    else:
        summary = [
            f"{path} is not video: its {capture.seconds * 1e3:.4g} ms hold no run of line sync "
            "pulses. If it should be, check --rate, --format and --channel."
        ]
    result |= {"rate_hz": capture.rate_hz, "channel": capture.channel, "warnings": warnings}
    for warning in warnings if found or not as_json else [*warnings, *summary]:
        warn(warning)
    if out:
        if found:
            sections = measure_sections(found, table, "\n".join(warnings))
        else:
            plot = waveform(opening, capture.rate_hz, capture.unit, "The start of the capture.")
            sections = [Section("Result", "\n".join([*summary, *warnings]), plots=[plot])]
        page = render(f"antdiv measure: {path.name}", sections)
        result["report"] = str(write_file(out / "report.html", page))
        summary.append(f"Wrote {result['report']}")
    emit(result, summary, as_json)


def _figures(found: "Measurement") -> tuple[dict[str, object], list[list[str]]]:
    from antdiv_models.standards import picture_grade

    snr_db, inverted = found.tracker.snr_db, found.survey.sync < 0
    grade = None if snr_db is None else picture_grade(snr_db)
    values = (str(found.lines), found.line_us, snr_db, grade, found.detector_v, found.reference_v)
    figures: dict[str, object] = dict(zip(_FIGURES, values, strict=True))
    figures |= {"locked": found.locked_share > 0, "inverted": inverted, "clipped": found.clipped}
    unlocked = "no: a lock needs a field's sync" if found.repeated else "no"
    table = [
        ["locked", f"for {found.locked_share:.0%} of it" if found.locked_share else unlocked],
        ["standard", f"{found.lines} lines" + (", inverted" if inverted else "")],
        ["line period", f"{found.line_us:.3f} µs"],
        ["detector (P1)", f"{found.detector_v:.3f} V"],
    ]
    if snr_db is not None:
        table += [
            ["suggested reference", f"{found.reference_v:.3f} V"],
            [
                "S/N",
                f"{snr_db:.1f} dB" if snr_db < HIGHEST_SNR_DB else f"over {HIGHEST_SNR_DB:g} dB",
            ],
            ["picture grade", f"{grade:.1f} of 5"],
        ]
    return figures, table


def _warnings(found: "Measurement") -> list[str]:
    from antdiv_models.standards import SNOWY_DB

    snr_db, reference_v = found.tracker.snr_db, found.reference_v
    warnings = []
    if found.clipped:
        warnings.append(
            "the sync tip is clipped, which hides its noise, so the S/N means little; "
            "record again with less gain or another offset"
        )
    if snr_db is None or reference_v is None:
        warnings.append(
            "the tracker could not follow these lines, so there is no S/N; check --rate"
        )
    elif snr_db > SNOWY_DB + 5 and found.detector_v > 0.9 * reference_v:
        warnings.append("this picture's detail fools the classic detector; no reference suits it")
    return warnings
