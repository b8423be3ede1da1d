"""Logged levels through the closed loop."""
