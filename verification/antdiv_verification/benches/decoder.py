"""The 74LS139 against its function table."""

import cocotb

from .common.drivers import Dut, settle
from .common.monitors import read

# enable_n, B, A, and then Y0 to Y3 from left to right, as the data sheet prints them
TABLE = [
    (1, 0, 0, "HHHH"),
    (1, 0, 1, "HHHH"),
    (1, 1, 0, "HHHH"),
    (1, 1, 1, "HHHH"),
    (0, 0, 0, "LHHH"),
    (0, 0, 1, "HLHH"),
    (0, 1, 0, "HHLH"),
    (0, 1, 1, "HHHL"),
]


@cocotb.test()
async def every_row_of_the_table(dut: Dut) -> None:
    for enable_n, b, a, expected in TABLE:
        await settle(dut, enable_n=enable_n, b=b, a=a)
        levels = "".join("LH"[read(dut.y_n) >> bit & 1] for bit in range(4))
        assert levels == expected, f"enable_n={enable_n} b={b} a={a}"
