"""Starts a simulator on a bench. This side runs outside the simulator."""
