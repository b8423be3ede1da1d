"""Antenna diversity controllers as Amaranth components."""

from .classic.top import Classic
from .tracker.top import Tracker

__all__ = ["Classic", "Tracker"]
