"""Which ports may be used, and their order."""

from amaranth import Module, Mux, Signal, Value
from amaranth.lib.cdc import FFSynchronizer


def allowed_ports(m: Module, enable: Value) -> Value:
    """Return the asynchronous `enable` two cycles later, with port 0 if it has none."""
    synced = Signal(4, name="enable_synced")
    m.submodules.enable_synchroniser = FFSynchronizer(enable, synced, reset_less=False)
    return Mux(synced.any(), synced, 1)


def successor(m: Module, port: Value, allowed: Value) -> Signal:
    """Return the next allowed port after `port`, or `port` if there is no other."""
    following = Signal(2)
    m.d.comb += following.eq(port)
    for distance in (3, 2, 1):
        with m.If(allowed.bit_select((port + distance)[:2], 1)):
            m.d.comb += following.eq(port + distance)
    return following
