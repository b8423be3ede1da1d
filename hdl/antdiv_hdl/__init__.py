"""Antenna diversity controllers as Amaranth components."""

from .classic.top import Classic

__all__ = ["Classic"]
