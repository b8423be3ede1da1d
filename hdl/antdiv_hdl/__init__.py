"""Antenna diversity controllers as Amaranth components."""

from typing import TYPE_CHECKING, Any

from .catalog import CONTROLLERS

if TYPE_CHECKING:
    from .classic.top import Classic
    from .tracker.top import FmTracker, Tracker

__all__ = ["Classic", "FmTracker", "Tracker"]


def __getattr__(name: str) -> Any:
    """Import a component on first use, so that reading the catalog does not wait for Amaranth."""
    for entry in CONTROLLERS.values():
        if entry.component.endswith(f":{name}"):
            return entry.component_class()
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
