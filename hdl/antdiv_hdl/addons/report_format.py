"""The serial report, for the gateware that sends it and the monitor that reads it.

A report is `START`, the fields and a CRC-16/XMODEM of their bytes in upper-case hexadecimal, and
`END`. Any later version keeps that frame, with its number in the first two digits.
"""

VERSION = 1
BAUD = 115_200
PERIOD_S = 0.02
START, END = b"$", b"\r\n"
CRC_DIGITS = 4

PORTS = 4
STEPS_PER_DB = 4
SNOWY_BELOW = 120  # the first step that is not under 29.9 dB

# Each field's width in digits, in the order sent. docs/monitor.md gives their meanings.
FIELDS = {
    "version": 2,
    "sequence": 4,
    "status": 1,
    "enable": 1,
    "fresh": 1,
    **{f"snr{port}": 2 for port in range(PORTS)},
    **{f"lines{port}": 3 for port in range(PORTS)},
    "snowy": 3,
    "clipped": 3,
    "switches": 3,
}
DIGITS = sum(FIELDS.values())
LENGTH = len(START) + DIGITS + CRC_DIGITS + len(END)
