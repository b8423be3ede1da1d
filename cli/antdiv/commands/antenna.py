"""antdiv antenna"""

from pathlib import Path

import click

from ..common.options import Number, json_option, out_option
from ..common.output import emit, impedance_text, warn, write_file

_HEIGHTS = (0.05, 2.0)


@click.command("antenna")
@click.option(
    "--freq-mhz",
    type=Number(30, 6000),
    default=537.5,
    show_default=True,
    help="The frequency to cut for.",
)
@click.option(
    "--height",
    type=Number(),
    default=0.42,
    show_default=True,
    help=f"Height above the roof, in wavelengths, from {_HEIGHTS[0]:g} to {_HEIGHTS[1]:g}.",
)
@click.option(
    "--diameter-mm",
    type=Number(min=0.1),
    default=9.6,
    show_default=True,
    help="The tube's outside diameter.",
)
@out_option("a report with the pattern and a height sweep")
@json_option
def command(
    freq_mhz: float, height: float, diameter_mm: float, out: Path | None, as_json: bool
) -> None:
    """Cutting lengths, pattern and match of a dipole over the roof."""
    from antdiv_models.radio.antenna import Dipole, short_dipole_directivity
    from antdiv_models.radio.tube import BAND_VSWR, Tube, match

    _check(freq_mhz, height, diameter_mm)
    dipole = Dipole(freq_mhz, height, diameter_mm)
    tube = Tube(dipole)
    gain_dbi, beam_deg = tube.beam()
    matched = match(dipole)
    band = matched.band_mhz
    directivity, short = 10 ** (gain_dbi / 10), short_dipole_directivity(height)
    resistance, reactance = tube.impedance_ohm.real, tube.impedance_ohm.imag
    result: dict[str, object] = {
        "length_cm": 100 * dipole.length_m,
        "balun_cm": 100 * dipole.balun_m,
        "height_cm": 100 * dipole.height_m,
        "gain_dbi": gain_dbi,
        "directivity": directivity,
        "short_dipole_directivity": short,
        "beam_from_zenith_deg": beam_deg,
        "resistance_ohm": resistance,
        "reactance_ohm": reactance,
        "vswr": tube.vswr,
        "band_mhz": band,
        "bandwidth_mhz": band[1] - band[0] if band else 0.0,
    }
    span = f"{band[0]:.0f} to {band[1]:.0f} MHz, {band[1] - band[0]:.0f} MHz wide" if band else None
    facts = [
        ("dipole", f"{100 * dipole.length_m:.2f} cm from tip to tip"),
        ("sleeve balun", f"{100 * dipole.balun_m:.2f} cm"),
        ("height", f"{100 * dipole.height_m:.1f} cm ({height:g} wavelengths)"),
        ("gain", f"{gain_dbi:.1f} dBi, {beam_deg:.1f} degrees from the zenith"),
        ("directivity", f"{directivity:.2f} (a short dipole has {short:.3f})"),
        ("impedance", f"{impedance_text(tube.impedance_ohm)} ohm"),
        ("VSWR on 75 ohm", f"{tube.vswr:.2f}"),
        (f"VSWR under {BAND_VSWR:g}", span or "at no frequency; try a greater --height"),
    ]
    title = f"A {diameter_mm:g} mm tube at {freq_mhz:g} MHz, over an endless metal roof"
    summary = [title, *(f"  {name:<16}{value}" for name, value in facts)]
    if out is not None:
        from ..report.antenna import antenna_report

        report = write_file(out / "antenna.html", antenna_report(title, facts, dipole, matched))
        result["report"] = str(report)
        summary.append(f"Report: {report}")
    emit(result, summary, as_json)


def _check(freq_mhz: float, height: float, diameter_mm: float) -> None:
    from antdiv_models.radio.propagation import wavelength_m
    from antdiv_models.radio.tube import CHECKED_DIAMETER, THICKEST_DIAMETER

    wavelength_mm = 1000 * wavelength_m(freq_mhz)
    if not _HEIGHTS[0] <= height <= _HEIGHTS[1]:
        raise ValueError(
            f"--height is in wavelengths, from {_HEIGHTS[0]:g} to {_HEIGHTS[1]:g}, not {height:g}; "
            f"one wavelength is {wavelength_mm / 10:.1f} cm at {freq_mhz:g} MHz"
        )
    checked_mm = CHECKED_DIAMETER * wavelength_mm
    if diameter_mm > THICKEST_DIAMETER * wavelength_mm:
        raise ValueError(
            f"--diameter-mm {diameter_mm:g} is too thick for a wire model at {freq_mhz:g} MHz; "
            f"use less than {checked_mm:.1f}"
        )
    if diameter_mm > checked_mm:
        warn(f"the impedance is rough for a tube over {checked_mm:.1f} mm at {freq_mhz:g} MHz")
