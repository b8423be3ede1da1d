"""The tracker in plain integers, exact to the cycle and the bit, as the benches' scoreboard.

A twin restates its block, so it shows that the netlist is the design and not that the design is
right. The benches' floating-point references and directed tests do that. It imports nothing from
the gateware. A new instance is in the reset state, and the arguments of `clock` are the input pins.
"""
