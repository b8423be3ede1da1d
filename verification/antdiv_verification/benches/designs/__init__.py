"""The controllers under verification, as data."""

from .classic import CLASSIC
from .tracker import TRACKER, TRACKER_FM

DESIGNS = {design.name: design for design in (CLASSIC, TRACKER, TRACKER_FM)}
