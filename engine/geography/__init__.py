"""Incidents in local metres, and the boundaries and streets around them."""

from engine.geography.boundaries import Boundaries, name_boundaries
from engine.geography.features import Features, read_lines, read_polygons
from engine.geography.plane import Plane
from engine.geography.points import Points, has_coordinates, locate

__all__ = [
    "Boundaries",
    "Features",
    "Plane",
    "Points",
    "has_coordinates",
    "locate",
    "name_boundaries",
    "read_lines",
    "read_polygons",
]
