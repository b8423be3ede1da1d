"""The parts around the FPGA. The SPICE netlists and the schematics take their values from here."""

from dataclasses import dataclass

LOGIC_V = 3.3


@dataclass(frozen=True)
class ComparatorParts:
    """The reference's divider, and the one that brings P2 down to a logic level."""

    reference_ohm: float = 56e3
    trimmer_ohm: float = 1e3
    reference_f: float = 100e-9
    upper_ohm: float = 10e3
    lower_ohm: float = 3.3e3


@dataclass(frozen=True)
class DriverParts:
    """One antenna's driver and its arm of the switch. All arms share `feed_ohm`.

    The RF capacitors are as small as UHF allows, since `pull_up_ohm` has to charge them.
    `diode_f` is the PIN diode's capacitance, which sets the isolation.
    """

    pull_down_ohm: float = 2.2e3
    base_ohm: float = 1e3
    speed_up_f: float = 220e-12
    pull_up_ohm: float = 1e3
    bypass_f: float = 47e-12
    choke_h: float = 220e-9
    block_f: float = 100e-12
    feed_ohm: float = 560.0
    diode_f: float = 0.3e-12


@dataclass(frozen=True)
class AdcParts:
    """The termination, which is also the attenuator, then the coupling and the bias divider.

    `tap_ohm` replaces the termination, for the same gain, on a line that a screen terminates.
    """

    series_ohm: float = 24.9
    shunt_ohm: float = 52.3
    tap_ohm: float = 470.0
    coupling_f: float = 47e-6
    ceramic_f: float = 100e-9
    bias_upper_ohm: float = 2.74e3
    bias_lower_ohm: float = 1.5e3
    span_v: float = 2.0


COMPARATOR = ComparatorParts()
DRIVER = DriverParts()
ADC = AdcParts()
