"""Functional, line and toggle coverage of the gateware."""
