"""Benches of the blocks that choose the antenna."""
