"""The report of `antdiv antenna`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np
from matplotlib.projections.polar import PolarAxes
from numpy.typing import NDArray

from antdiv_models.radio.antenna import (
    FEEDER_OHM,
    Dipole,
    short_dipole_directivity,
    short_dipole_field,
)
from antdiv_models.radio.tube import BAND_VSWR, Match, Tube

from ..common.output import impedance_text
from .page import COLOURS, Picture, Section, new_figure, render

_FLOOR_DBI = -20.0
_LOW_ZENITH_DEG = 80.0
_COMPARED_HEIGHTS = (1 / 4, 1 / 3, 0.42, 1 / 2)


def antenna_report(
    title: str, facts: Sequence[tuple[str, str]], dipole: Dipole, matched: Match
) -> str:
    pattern = (
        "The roof here is flat and endless. On a real one, expect less gain than this, "
        "and no true null at the horizon."
    )
    height = (
        "Signals reach a car from near the horizon. Up to a quarter wavelength the beam points "
        "straight up and the roof spoils the match. Above that the beam comes down and the "
        "reactance falls. The 1999 design stopped at 0.42 wavelengths, where its tube's reactance "
        "is about zero. Half a wavelength is better still, on a taller mast."
    )
    sections = [
        Section("Figures", table=[("quantity", "value"), *facts]),
        Section("Pattern", pattern, plots=[_patterns(dipole)]),
        Section("Height", height, _height_table(dipole), [_height_sweep(dipole)]),
        Section("Bandwidth", plots=[_bandwidth(dipole, matched)]),
    ]
    return render(title, sections)


def _patterns(dipole: Dipole) -> Picture:
    tube = Tube(dipole)
    tilt, around = np.linspace(-90, 90, 361), np.linspace(0, 360, 361)
    low = np.full(1, _LOW_ZENITH_DEG)
    cuts = (
        ("Across the tube", tilt, np.zeros(1)),
        ("Along the tube", tilt, np.full(1, 90.0)),
        (f"From above, {90 - _LOW_ZENITH_DEG:g}° over the horizon", low, around),
    )
    figure = new_figure(3.9)
    for number, (name, zenith, azimuth) in enumerate(cuts, 1):
        axes = cast(PolarAxes, figure.add_subplot(1, 3, number, projection="polar"))
        upright = zenith is tilt
        angle = np.radians(tilt if upright else around)
        real = tube.pattern_dbi(zenith, azimuth).ravel()
        theta, phi = short_dipole_field(
            np.radians(zenith), np.radians(azimuth), dipole.height_wavelengths
        )
        short = 10 * np.log10(np.maximum(theta**2 + phi**2, 1e-9))
        axes.plot(angle, np.maximum(real, _FLOOR_DBI), color=COLOURS[0], label="this tube")
        axes.plot(
            angle, np.maximum(short, _FLOOR_DBI), "--", color=COLOURS[1], label="short dipole"
        )
        axes.set(title=name, ylim=(_FLOOR_DBI, 10), yticks=[-10, 0, 10])
        if upright:
            axes.set_theta_zero_location("N")
            axes.set_theta_direction(-1)
            axes.set_thetalim(-np.pi / 2, np.pi / 2)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    caption = "Gain in dBi, against the angle from the zenith. From above, the tube points to 90°."
    return Picture.of_figure(caption, figure)


def _low_gain_dbi(tube: Tube) -> float:
    return float(tube.pattern_dbi(np.full(1, _LOW_ZENITH_DEG), np.zeros(1))[0, 0])


def _height_table(dipole: Dipole) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = [
        (
            "height (λ)",
            "beam from zenith",
            "gain (dBi)",
            "short-dipole directivity",
            "Z (Ω)",
            "VSWR",
        )
    ]
    for height in sorted({*_COMPARED_HEIGHTS, dipole.height_wavelengths}):
        tube = Tube(replace(dipole, height_wavelengths=height))
        gain_dbi, beam_deg = tube.beam()
        rows.append(
            (
                f"{height:.3g}",
                f"{beam_deg:.1f}°",
                f"{gain_dbi:.1f}",
                f"{short_dipole_directivity(height):.3f}",
                impedance_text(tube.impedance_ohm),
                f"{tube.vswr:.2f}",
            )
        )
    return rows


def _height_sweep(dipole: Dipole) -> Picture:
    chosen = dipole.height_wavelengths
    heights = np.linspace(min(0.1, chosen), max(0.7, chosen), 61)
    tubes = [Tube(replace(dipole, height_wavelengths=height)) for height in heights]
    gain_dbi, beam_deg = np.array([tube.beam() for tube in tubes]).T
    impedance = np.array([tube.impedance_ohm for tube in tubes])
    low_dbi = np.array([_low_gain_dbi(tube) for tube in tubes])
    panels: dict[str, dict[str, NDArray[np.float64]]] = {
        "beam from zenith (°)": {"": beam_deg},
        "gain (dBi)": {"peak": gain_dbi, f"{90 - _LOW_ZENITH_DEG:g}° over the horizon": low_dbi},
        "impedance (Ω)": {"resistance": impedance.real, "reactance": impedance.imag},
        f"VSWR on {FEEDER_OHM:g} Ω": {"": np.array([tube.vswr for tube in tubes])},
    }
    figure = new_figure(5.5)
    grid = figure.subplots(2, 2, sharex=True)
    for axes, (label, curves) in zip(grid.flat, panels.items(), strict=True):
        for colour, (name, values) in zip(COLOURS, curves.items(), strict=False):
            axes.plot(heights, values, color=colour, label=name)
        axes.axvline(chosen, color="grey", linestyle=":")
        axes.set_ylabel(label)
        axes.grid(alpha=0.3)
        if len(curves) > 1:
            axes.legend()
    grid[1, 1].set_ylim(1, 4)
    figure.supxlabel("height above the roof (wavelengths)", fontsize="medium")
    return Picture.of_figure(f"The same tube at other heights. Dotted: {chosen:g} λ.", figure)


def _bandwidth(dipole: Dipole, matched: Match) -> Picture:
    figure = new_figure(3.0)
    axes = figure.subplots()
    axes.plot(matched.freq_mhz, matched.vswr, color=COLOURS[0])
    axes.axvline(dipole.freq_mhz, color="grey", linestyle=":")
    if matched.band_mhz:
        axes.axvspan(*matched.band_mhz, color=COLOURS[2], alpha=0.15)
    top = max(5, 2 * matched.vswr.min())
    axes.set(xlabel="frequency (MHz)", ylabel=f"VSWR on {FEEDER_OHM:g} Ω", ylim=(1, top))
    axes.grid(alpha=0.3)
    caption = f"The dipole as cut and mounted, without its balun. Shaded: VSWR under {BAND_VSWR:g}."
    return Picture.of_figure(caption, figure)
