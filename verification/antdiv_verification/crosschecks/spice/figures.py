"""Print the ngspice figures of docs/detector.md and the two hardware pages."""

import argparse
import json
from dataclasses import asdict

from antdiv_hdl.toolchain.tools import ToolError
from antdiv_models.frontends.detector import SMOOTHING_S
from antdiv_models.video.standards import PAL, SNOWY_DB, STANDARDS

from . import benches
from .detector import CASES, received, run_both, run_quickly

Figures = dict[str, dict[str, float]]
_CHANNEL_MHZ = 537.5
_UHF_MHZ = (470, _CHANNEL_MHZ, 700, 860)


def _quick_figures() -> Figures:
    sweep, switch = benches.comparator_sweep(), benches.step_through_antennas()
    figures = {
        "stage": asdict(benches.stage_bias()),
        "comparator": {"p2_high_v": sweep["p2"].max(), "pin_high_v": sweep["pin"].max()},
        "switch": {
            "diode_on_v": switch.diode_v.max(),
            "diode_on_a": switch.diode_a.max(),
            "diode_off_v": switch.diode_v.min(),
            "driver_on_v": switch.driver_v.min(),
            "settle_s": switch.settle_s,
            "unconfigured_pin_v": benches.before_configuration()[0],
        },
        **{f"switch at {mhz:g} MHz": asdict(benches.switch_at_rf(mhz)) for mhz in _UHF_MHZ},
        "switch with 3 pF diodes": asdict(benches.switch_at_rf(_CHANNEL_MHZ, 3e-12)),
        "adc input": asdict(benches.adc_input()),
        "adc tap": asdict(benches.adc_input("adc_tap")),
        "adc source at uhf": {
            "ohm": benches.adc_source_ohm(_CHANNEL_MHZ),
            "without_c18_ohm": benches.adc_source_ohm(_CHANNEL_MHZ, 1e-18),
        },
    }
    for standard, picture, snr_db in CASES:
        traces = run_quickly(STANDARDS[standard], picture, snr_db)
        figures[f"{standard} {picture} at {snr_db:g} dB"] = traces.summary()
    return figures


def _full_figures() -> Figures:
    traces = run_both(received(PAL, "card", SNOWY_DB, frames=1.5), PAL, SMOOTHING_S)
    return {"the third field of the pal card at the trip point": traces.last(share=1 / 3).summary()}


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m antdiv_verification.spice", description=__doc__)
    parser.add_argument(
        "--full",
        action="store_true",
        help="run whole fields at the trip point, with the real smoothing (about two minutes)",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    options = parser.parse_args(arguments)
    try:
        figures = _full_figures() if options.full else _quick_figures()
    except ToolError as error:
        parser.exit(1, f"Error: {error}\n")
    lines = (
        f"{title}: " + ", ".join(f"{name} {value:.3g}" for name, value in row.items())
        for title, row in figures.items()
    )
    print(json.dumps(figures) if options.json else "\n".join(lines))
