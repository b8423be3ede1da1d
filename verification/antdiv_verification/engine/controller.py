"""A controller as the loop sees it: video in, a port out."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import numpy as np
from amaranth import Shape
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out
from numpy.typing import NDArray

from antdiv_hdl.catalog import make_controller
from antdiv_models.adc import Adc
from antdiv_models.comparator import REFERENCE_V, Comparator
from antdiv_models.detector import SMOOTHING_S, Detector
from antdiv_models.scenario import Scenario
from antdiv_models.standards import SAMPLE_RATE_HZ, STANDARDS, Samples, Standard

from .compiled import CompiledDesign

# The detector of `classic-fast`. docs/results.md gives the search that chose these.
FAST_SMOOTHING_S = 50e-6
FAST_REFERENCE_V = 0.0385

_PORT_OF_ANT = {1 << port: port for port in range(4)}


class Sensor(Protocol):
    """The analog part between the video and the FPGA. Assigning an earlier `state` rewinds it."""

    state: Any

    def process(self, video: Samples) -> NDArray[np.uint8]: ...


class NoiseSensor:
    """Detector and comparator together."""

    def __init__(self, detector: Detector, comparator: Comparator) -> None:
        self.detector, self.comparator = detector, comparator

    @property
    def state(self) -> Any:
        return self.detector.state, self.comparator.state

    @state.setter
    def state(self, state: Any) -> None:
        self.detector.state, self.comparator.state = state

    def process(self, video: Samples) -> NDArray[np.uint8]:
        return self.comparator.process(self.detector.process(video))


class Controller:
    """A compiled design behind its sensor, with one clock edge to every `divider` samples."""

    def __init__(self, design: CompiledDesign, sensor: Sensor, divider: int = 1) -> None:
        self.design, self.sensor, self.divider = design, sensor, divider

    @property
    def port(self) -> int:
        ant = self.design.get("ant")
        if ant not in _PORT_OF_ANT:
            raise ValueError(
                f"the controller set ant to {ant:#06b}; exactly one bit must be set, from reset on"
            )
        return _PORT_OF_ANT[ant]


def scenario_controller(
    controller: str | wiring.Component, scenario: Scenario, clock_hz: float = SAMPLE_RATE_HZ
) -> Controller:
    """Connect one of ours, by name, or any design, as `scenario` asks."""
    standard, ports = STANDARDS[scenario.standard], scenario.ports
    trims = scenario.model_dump(include={"reference_v"}, exclude_none=True)
    if scenario.smoothing_ms:
        trims["smoothing_s"] = scenario.smoothing_ms / 1e3
    if not isinstance(controller, str):
        return wrap(controller, standard, ports, clock_hz, **trims)
    timing = scenario.model_dump(include={"step_hz", "holdoff_s"}, exclude_none=True)
    return named_controller(controller, standard, ports, clock_hz, timing=timing, **trims)


def named_controller(
    name: str,
    standard: Standard,
    ports: Sequence[int],
    clock_hz: float = SAMPLE_RATE_HZ,
    timing: Mapping[str, float] | None = None,
    **trims: float,
) -> Controller:
    """Return one of ours, free to use `ports`, from 0. The tracker ignores `timing` and `trims`."""
    _divider(clock_hz)  # refuse it now, as Amaranth warns of a design that is built and not used
    if name == "classic-fast":
        trims = {"smoothing_s": FAST_SMOOTHING_S, "reference_v": FAST_REFERENCE_V} | trims
    settings = timing if timing and name != "tracker" else {}
    design = make_controller(name, clock_hz=clock_hz, **settings)
    return wrap(design, standard, ports, clock_hz, **trims)


def wrap(
    design: wiring.Component,
    standard: Standard,
    ports: Sequence[int],
    clock_hz: float = SAMPLE_RATE_HZ,
    *,
    smoothing_s: float = SMOOTHING_S,
    reference_v: float = REFERENCE_V,
) -> Controller:
    """Connect any design that has the classic's ports, or the tracker's."""
    divider = _divider(clock_hz)
    members = dict(design.signature.members) if isinstance(design, wiring.Component) else {}
    sensor: Sensor
    if _has_ports(members, adc=In(8), enable=In(4), ant=Out(4)):
        stream, mode, level = "adc", "enable", sum(1 << port for port in ports)
        sensor = Adc()
    elif _has_ports(members, noisy=In(1), four=In(1), ant=Out(4)):
        stream, mode, level = "noisy", "four", int(max(ports) >= 2)
        sensor = NoiseSensor(
            Detector(standard, smoothing_s=smoothing_s),
            Comparator(reference_v=reference_v),
        )
    else:
        raise ValueError(
            "a controller is a wiring.Component with ant: Out(4), and either noisy: In(1) and "
            "four: In(1), or adc: In(8) and enable: In(4)"
        )
    outputs = ["ant", *(["locked"] if _has_ports(members, locked=Out(1)) else [])]
    compiled = CompiledDesign(design, stream=stream, inputs=[mode], outputs=outputs)
    compiled.set(mode, level)
    return Controller(compiled, sensor, divider)


def _divider(clock_hz: float) -> int:
    divider = round(SAMPLE_RATE_HZ / clock_hz) if clock_hz > 0 else 0
    if divider < 1 or abs(divider * clock_hz / SAMPLE_RATE_HZ - 1) > 1e-9:
        raise ValueError(f"clock_hz must be 12 MHz divided by a whole number, not {clock_hz:g}")
    return divider


def _has_ports(members: Mapping[str, wiring.Member], **wanted: wiring.Member) -> bool:
    def outline(member: wiring.Member | None) -> object:
        return member and member.is_port and (member.flow, Shape.cast(member.shape).width)

    return all(outline(members.get(name)) == outline(port) for name, port in wanted.items())
