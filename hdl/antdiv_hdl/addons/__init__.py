"""Gateware around a controller, which sees only its ports: binary select, reports, a self-test."""
