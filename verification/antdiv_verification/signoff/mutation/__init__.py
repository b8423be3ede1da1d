"""Netlist faults, each of which a bench must catch unless it is proved harmless."""
