"""Delimited text, however it was saved."""
