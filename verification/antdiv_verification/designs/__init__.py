"""The controllers under verification, as data."""

from .classic import CLASSIC

DESIGNS = {design.name: design for design in (CLASSIC,)}
