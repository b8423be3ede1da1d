"""Turns each line's blanking into a reading."""
