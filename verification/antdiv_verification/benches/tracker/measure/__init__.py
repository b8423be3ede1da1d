"""Benches of the blocks that measure a line."""
