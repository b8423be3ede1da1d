"""The marks on ports that have nothing on them."""

import cocotb

from ...common.drivers import Dut
from ..lockstep import Lockstep, between, chance
from ..twin.choose import PortHealth


@cocotb.test()
@cocotb.parametrize(port=range(4))
async def four_feeble_probes_in_a_row_mark_a_port_and_one_good_clears_it(
    dut: Dut, port: int
) -> None:
    bench = await Lockstep.start(dut, PortHealth)
    for feeble, dead in zip("1110111111111110", "0000000111111110", strict=True):
        await bench.pulse("probed", port=port, feeble=int(feeble))
        assert bench.seen["dead"] == int(dead) << port


@cocotb.test()
async def random_pins_and_resets(dut: Dut) -> None:
    bench = await Lockstep.start(dut, PortHealth)
    await bench.shake(
        2500, probed=chance(0.8), port=between(0, 3), feeble=chance(0.85), resets=0.02
    )
