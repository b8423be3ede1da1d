"""Logs of each antenna's level."""
