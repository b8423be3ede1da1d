"""`nox -s bench`: the engine's speed beside other ways to run the same gateware, and its memory.

Times are processor times, so every rate is for one core.
"""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import click

from antdiv_hdl.catalog import CONTROLLERS
from antdiv_models.scenarios.scenario import Scenario
from antdiv_models.video.standards import SAMPLE_RATE_HZ

from .engine.controller import scenario_controller
from .engine.drive import drive, total_samples
from .playback import play_amaranth, play_cocotb, record_drive

# Four antennas near 1 % outage, so that the tracker switches as often as it does in earnest.
DRIVE = Scenario(layout="corners", speed_kmh=50, snr_db=38)


def rates(controller: str, seconds: float, cycles: int) -> dict[str, float]:
    """Return clock cycles a second. All but the closed loop play an input that is ready made."""
    stimulus, _ = record_drive(DRIVE.replace(seconds=min(seconds, 0.5)), controller)
    found = {
        "cocotb, Python on each edge": cycles / play_cocotb(stimulus, cycles).seconds,
        "Amaranth's simulator": cycles / play_amaranth(stimulus, cycles).seconds,
    }

    scenario = DRIVE.replace(seconds=seconds)
    in_loop, bare = (scenario_controller(controller, DRIVE) for _ in range(2))
    began = time.process_time()
    drive(scenario, in_loop)
    found["closed loop"] = total_samples(scenario) / (time.process_time() - began)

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
    drive(DRIVE.replace(seconds=seconds), controller)
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


@click.command()
@click.option("--seconds", type=click.FloatRange(0.05, 60), default=5.0, help="Of closed loop.")
@click.option("--cycles", type=click.IntRange(1000, 10**6), default=100_000, help="Under Python.")
@click.option("--memory/--no-memory", default=True, help="Weigh drives 2 and 20 times as long.")
def main(seconds: float, cycles: int, memory: bool) -> None:
    """Print each way's rate, and its ratio to cocotb's and to real time."""
    for controller in (name for name, entry in CONTROLLERS.items() if entry.limits):
        found = rates(controller, seconds, cycles)
        cocotb_rate = next(iter(found.values()))
        click.echo(f"{controller:28}{'Mcycles/s':>11}{'× cocotb':>11}{'× real time':>13}")
        for way, rate in found.items():
            ratios = f"{rate / cocotb_rate:11.1f}{rate / SAMPLE_RATE_HZ:13.3f}"
            click.echo(f"  {way:26}{rate / 1e6:11.3f}{ratios}")
        for length_s in (2 * seconds, 20 * seconds) * memory:
            peak = peak_megabytes(controller, length_s)
            click.echo(f"  peak memory in a {length_s:g} s drive: {peak:.0f} MB")


if __name__ == "__main__":
    main()
