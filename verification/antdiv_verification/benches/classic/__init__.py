"""Benches of the classic controller and its blocks."""
