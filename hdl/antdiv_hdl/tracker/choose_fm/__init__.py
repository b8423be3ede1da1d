"""Turns the noise on an FM receiver's video into a choice of antenna, within the line."""
