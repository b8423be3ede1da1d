"""The `antdiv` command, its file readers and its reports. Only `simulate` is for programs."""

from .api import simulate

__all__ = ["simulate"]
