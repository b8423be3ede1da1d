"""A controller as the loop sees it: video in, a port out."""

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from amaranth.lib import wiring
from numpy.typing import NDArray

from antdiv_hdl.catalog import make_controller
from antdiv_models.adc import Adc
from antdiv_models.comparator import Comparator
from antdiv_models.detector import Detector
from antdiv_models.standards import SAMPLE_RATE_HZ, Samples, Standard

from .compiled import CompiledDesign

# The detector of `classic-fast`. docs/results.md gives the search that chose these.
FAST_SMOOTHING_S = 200e-6
FAST_REFERENCE_V = 0.1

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
            raise ValueError(f"the controller set ant to {ant:#06b}; exactly one bit must be set")
        return _PORT_OF_ANT[ant]


def named_controller(
    name: str, standard: Standard, ports: Sequence[int], clock_hz: float = SAMPLE_RATE_HZ
) -> Controller:
    """Return one of ours, free to use `ports`, which count from 0."""
    design = make_controller(name, clock_hz=clock_hz)
    if name == "classic-fast":
        detector = Detector(standard, smoothing_s=FAST_SMOOTHING_S)
        sensor = NoiseSensor(detector, Comparator(reference_v=FAST_REFERENCE_V))
        return wrap(design, standard, ports, clock_hz, sensor)
    return wrap(design, standard, ports, clock_hz)


def wrap(
    design: wiring.Component,
    standard: Standard,
    ports: Sequence[int],
    clock_hz: float = SAMPLE_RATE_HZ,
    sensor: Sensor | None = None,
) -> Controller:
    """Connect any design that has the classic's ports, or the tracker's."""
    divider = round(SAMPLE_RATE_HZ / clock_hz) if clock_hz > 0 else 0
    if divider < 1 or abs(divider * clock_hz / SAMPLE_RATE_HZ - 1) > 1e-9:
        raise ValueError(f"clock_hz must be 12 MHz divided by a whole number, not {clock_hz:g}")
    members = set(design.signature.members)
    if {"adc", "enable", "ant"} <= members:
        stream, mode, level = "adc", "enable", sum(1 << port for port in ports)
        sensor = sensor or Adc()
    elif {"noisy", "four", "ant"} <= members:
        stream, mode, level = "noisy", "four", int(max(ports) >= 2)
        sensor = sensor or NoiseSensor(Detector(standard), Comparator())
    else:
        raise ValueError("a controller needs the ports noisy, four and ant, or adc, enable and ant")
    outputs = ["ant", *members & {"locked"}]
    compiled = CompiledDesign(design, stream=stream, inputs=[mode], outputs=outputs)
    compiled.set(mode, level)
    return Controller(compiled, sensor, divider)
