"""Print the ngspice figures of docs/detector.md and docs/hardware.md."""

import argparse
import json
from dataclasses import asdict

from antdiv_hdl.toolchain.tools import ToolError
from antdiv_models.frontends.detector import SMOOTHING_S
from antdiv_models.video.standards import PAL, SNOWY_DB, STANDARDS

from . import benches
from .detector import CASES, received, run_both, run_quickly

Figures = dict[str, dict[str, float]]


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
        "adc input": asdict(benches.adc_input()),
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
