"""The units of the gateware around a controller. None can change the choice of antenna."""

from antdiv_hdl.addons.binary_select import BinarySelect
from antdiv_hdl.addons.reporter import Reporter
from antdiv_hdl.addons.self_test import SelfTest

from .description import Bench, Unit

ADDONS = (
    Unit("binary-select", BinarySelect, {}, (Bench("addons.binary_select"),)),
    Unit("self-test", SelfTest, {"clock_hz": 250.0}, (Bench("addons.self_test"),)),
    # Five cycles to a bit, which like the board's 104 is no power of two.
    Unit("reporter", Reporter, {"clock_hz": 576e3}, (Bench("addons.reporter"),)),
)
