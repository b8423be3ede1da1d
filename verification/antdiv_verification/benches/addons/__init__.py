"""Benches of the gateware around a controller."""
