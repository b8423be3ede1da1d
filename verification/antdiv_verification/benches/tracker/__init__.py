"""Benches of the tracker and its blocks."""
