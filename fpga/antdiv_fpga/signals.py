"""The names of the signals that leave the FPGA, one to a pin."""

ANT = ("ant1", "ant2", "ant3", "ant4")
ENABLE = ("enable1", "enable2", "enable3", "enable4")
ADC = tuple(f"adc{bit}" for bit in range(8))
LEDS = ("led1", "led2", "led3", "led4", "led_status")

CLASSIC = (*ANT, "noisy", "four", *LEDS)
TRACKER = (*ANT, *ENABLE, *ADC, "adc_clk", *LEDS)
ALL = tuple(dict.fromkeys((*ANT, "noisy", "four", *TRACKER)))


def signals_of(controller: str) -> tuple[str, ...]:
    return TRACKER if controller == "tracker" else CLASSIC
