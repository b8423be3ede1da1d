"""Composite video: its standards, making it, and decoding it."""
