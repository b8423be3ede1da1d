"""Turns the readings into a choice of antenna."""
