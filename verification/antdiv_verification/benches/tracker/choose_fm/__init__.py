"""Benches of the blocks that choose an FM receiver's antenna."""
