"""A scenario's radio path, from the transmitter to the switch's output."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..radio.fading import PlaneWaves
from ..radio.feed import TICK, Gains
from ..radio.shadowing import Shadowing
from ..radio.switch import NO_SWITCH, Switch
from ..receivers.ideal import Agc, Receiver
from ..video.composite import CompositeVideo
from ..video.standards import SAMPLE_RATE_HZ, STANDARDS
from .scenario import Scenario

# The signal starts this long before the drive's clock does, to let a controller lock and settle.
LEAD_IN_S = 0.1


class Channel:
    """The feed of a drive. With `direct`, the antennas bypass the switch."""

    def __init__(self, scenario: Scenario, *, direct: bool = False) -> None:
        self.switch = NO_SWITCH if direct else scenario_switch(scenario)
        self.delays = (0, *(round(e.delay_us * 1e-6 * SAMPLE_RATE_HZ) for e in scenario.echoes))
        self._snr_db = scenario.mean_snr_db
        self._speed_m_s = scenario.speed_kmh / 3.6
        self._transfer = self.switch.transfer(len(scenario.roof))
        self._waves = PlaneWaves(scenario, _stream(scenario, "fading"))
        self._shadowing = Shadowing(
            sigma_db=scenario.shadowing_db,
            length_m=scenario.shadowing_m,
            rng=_stream(scenario, "shadowing"),
        )
        self._latest: tuple[bytes, Gains] | None = None

    def at_antennas(self, ticks: NDArray[np.int64]) -> Gains:
        """Return the gains by tick, antenna and path, before the switch."""
        # The receiver and the scorer ask for each page in turn.
        if self._latest is None or self._latest[0] != ticks.tobytes():
            time_s = ticks * TICK / SAMPLE_RATE_HZ - LEAD_IN_S
            level_db = self._snr_db + self._shadowing.gain_db(self._speed_m_s * time_s)
            gains = self._waves.gains(time_s) * 10 ** (level_db / 20)[:, None, None]
            self._latest = ticks.tobytes(), gains
        return self._latest[1]

    def gains(self, ticks: NDArray[np.int64]) -> Gains:
        # Complex gains, so the leakage from the other ports adds with its true phase.
        return np.asarray(np.einsum("pa,tak->tpk", self._transfer, self.at_antennas(ticks)))


def scenario_switch(scenario: Scenario) -> Switch:
    given = {
        "loss_db": scenario.switch_loss_db,
        "isolation_db": scenario.switch_isolation_db,
        "settle_s": scenario.switch_settle_us * 1e-6,
    }
    measured = Switch.measured_at(scenario.freq_mhz)
    return replace(measured, **{key: value for key, value in given.items() if value is not None})


def scenario_receiver(scenario: Scenario, channel: Channel) -> Receiver:
    standard = STANDARDS[scenario.standard]
    video = CompositeVideo(standard, scenario.picture, teletext=scenario.teletext)
    return Receiver(video, channel, _stream(scenario, "noise"), Agc(time_s=scenario.agc_ms / 1e3))


def _stream(scenario: Scenario, purpose: str) -> np.random.Generator:
    """Give each stage its own generator, so that changing one leaves the others' draws alone."""
    return np.random.default_rng([scenario.seed, *purpose.encode()])
