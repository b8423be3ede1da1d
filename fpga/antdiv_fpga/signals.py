"""The names of the signals that leave the FPGA, one to a pin."""

from antdiv_hdl import description
from antdiv_hdl.catalog import CONTROLLERS, described

ANT = ("ant1", "ant2", "ant3", "ant4")
ENABLE = description.ADC.mode.signals
ADC = description.ADC.stream.signals
LEDS = ("led1", "led2", "led3", "led4", "led_status")


def _front_end_signals(controller: str) -> tuple[str, ...]:
    front_end = described(controller).front_end
    stream, mode = front_end.stream.signals, front_end.mode.signals
    return (*mode, *stream, front_end.clock) if front_end.clock else (*stream, *mode)


def signals_of(controller: str) -> tuple[str, ...]:
    return (*ANT, *_front_end_signals(controller), *LEDS)


ALL = (*ANT, *dict.fromkeys(s for name in CONTROLLERS for s in _front_end_signals(name)), *LEDS)
