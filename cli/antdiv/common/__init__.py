"""Flags and output that the commands share."""
