"""`nox -s bench`: the engine's speed beside other ways to run the same gateware, and its memory.

Times are processor times, so every rate is for one core.
"""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import click
import numpy as np

from antdiv_hdl.catalog import CONTROLLERS, described
from antdiv_models.scenarios.scenario import Scenario, built_in_scenario
from antdiv_models.video.standards import SAMPLE_RATE_HZ

from .engine.controller import scenario_controller
from .engine.drive import drive, total_samples
from .playback import play_amaranth, play_cocotb, record_drive
from .verilated import play_verilator

# Four antennas near 1 % outage, so that the tracker switches as often as it does in earnest.
DRIVES = {
    "am": Scenario(layout="corners", speed_kmh=50, snr_db=38),
    "fm": built_in_scenario("fpv-four"),
}
VERILATOR = "Verilator -O3, design alone"


def _drive_of(controller: str, seconds: float) -> Scenario:
    return DRIVES[described(controller).modulation].replace(seconds=seconds)


def rates(controller: str, seconds: float, cycles: int) -> dict[str, float]:
    """Return clock cycles a second. All but the closed loops play an input that is ready made."""
    scenario = _drive_of(controller, seconds)
    stimulus, ant = record_drive(_drive_of(controller, min(seconds, 1.0)), controller)
    verilated = play_verilator(stimulus)
    if not np.array_equal(verilated.ant, ant):
        raise click.ClickException("Verilator and the engine chose different antennas")
    found = {
        "cocotb, Python on each edge": cycles / play_cocotb(stimulus, cycles).seconds,
        "Amaranth's simulator": cycles / play_amaranth(stimulus, cycles).seconds,
        VERILATOR: len(ant) / verilated.seconds,
    }

    for receiver in [scenario.receiver, *["ideal"] * (scenario.modulation == "am")]:
        in_loop = scenario_controller(controller, scenario)
        drive(scenario.replace(receiver=receiver, seconds=0.05), controller)  # loads native code
        began = time.process_time()
        drive(scenario.replace(receiver=receiver), in_loop)
        found[f"closed loop, {receiver}"] = total_samples(scenario) / (time.process_time() - began)

    bare = scenario_controller(controller, scenario)
    began, done = time.process_time(), 0
    while done < len(stimulus.samples):
        done += bare.design.run_until_switch(stimulus.samples[done:])
    found["compiled design alone"] = done / (time.process_time() - began)
    return found


def peak_megabytes(controller: str, seconds: float) -> float:
    """Return the most memory that a new process holds during one drive."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as fresh:
        return fresh.submit(_drive_and_weigh, controller, seconds).result()


def _drive_and_weigh(controller: str, seconds: float) -> float:
    drive(_drive_of(controller, seconds), controller)
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


@click.command()
@click.option("--seconds", type=click.FloatRange(0.05, 60), default=5.0, help="Of closed loop.")
@click.option("--cycles", type=click.IntRange(1000, 10**6), default=100_000, help="Under Python.")
@click.option("--memory/--no-memory", default=True, help="Weigh drives 2 and 20 times as long.")
def main(seconds: float, cycles: int, memory: bool) -> None:
    """Print each way's rate, and its ratio to cocotb's, to Verilator's and to real time."""
    for controller in (name for name, entry in CONTROLLERS.items() if entry.limits):
        found = rates(controller, seconds, cycles)
        cocotb_rate = next(iter(found.values()))
        heads = ("Mcycles/s", "× cocotb", "× Verilator", "× real time")
        click.echo(f"{controller:30}" + "".join(f"{head:>13}" for head in heads))
        for way, rate in found.items():
            ratios = f"{rate / cocotb_rate:13.1f}{rate / found[VERILATOR]:13.2f}"
            click.echo(f"  {way:28}{rate / 1e6:13.3f}{ratios}{rate / SAMPLE_RATE_HZ:13.3f}")
        for length_s in (2 * seconds, 20 * seconds) * memory:
            peak = peak_megabytes(controller, length_s)
            click.echo(f"  peak memory in a {length_s:g} s drive: {peak:.0f} MB")


if __name__ == "__main__":
    main()
