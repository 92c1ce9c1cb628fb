"""Datasets, settings and fits on disk."""

from engine.store.fits import Fitted
from engine.store.store import Store

__all__ = ["Fitted", "Store"]
