"""The classic gateware in slow fading, against the theory of switch-and-examine diversity."""

import numpy as np
import pytest
from amaranth import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from antdiv_hdl import Classic
from antdiv_models.radio.fading import PlaneWaves
from antdiv_models.scenarios.scenario import Scenario
from antdiv_verification.loop.engine.compiled import CompiledDesign

# A wavelength takes over five minutes, so the controller's quarter of a second hardly counts.
CLOCK_HZ, CYCLES_PER_READING, READINGS_PER_WAVELENGTH = 60, 1000, 20
THRESHOLD = 0.8


class IdealComparator(wiring.Component):
    """The classic, told without error whether the antenna that it has chosen is snowy."""

    snowy: In(4)
    four: In(1)
    ant: Out(4)

    def elaborate(self, platform):
        m = Module()
        m.submodules.classic = classic = Classic(clock_hz=CLOCK_HZ)
        m.d.comb += classic.noisy.eq((self.snowy & classic.ant).any())
        m.d.comb += [classic.four.eq(self.four), self.ant.eq(classic.ant)]
        return m


def rayleigh(power):
    return -np.expm1(-power)


@pytest.mark.parametrize("branches", [2, 4])
def test_outage_below_the_threshold(branches):
    design = CompiledDesign(IdealComparator(), stream="snowy", inputs=["four"])
    design.set("four", branches == 4)
    antennas = [{"pattern": "omni", "y_m": y} for y in (-18, -7, 5, 19)]
    scenario = Scenario(antennas=antennas, speed_kmh=3.6 * 300 / 537.5)
    wavelengths = np.arange(50 * READINGS_PER_WAVELENGTH) / READINGS_PER_WAVELENGTH
    in_use = []
    for seed in range(30):
        waves = PlaneWaves(scenario, np.random.default_rng(seed))
        power = np.abs(waves.gains(wavelengths)[:, :, 0]) ** 2
        snowy = np.packbits(power < THRESHOLD, axis=1, bitorder="little").ravel()
        ant = design.run_traced(np.repeat(snowy, CYCLES_PER_READING))["ant"]
        cycles = np.arange(0, len(ant), 37)
        in_use.append(power[cycles // CYCLES_PER_READING, np.log2(ant[cycles]).astype(int)])
    for level in (THRESHOLD, THRESHOLD / 2, THRESHOLD / 8):
        expected = rayleigh(THRESHOLD) ** (branches - 1) * rayleigh(level)
        assert np.mean(np.array(in_use) < level) == pytest.approx(expected, rel=0.1)
