"""Typed data: what the reader makes and the models take."""

from engine.datasets.counts import Counts, count_incidents
from engine.datasets.incidents import Incidents

__all__ = ["Counts", "Incidents", "count_incidents"]
