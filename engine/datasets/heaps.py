"""Heaped times belong to `engine.observed.heaps`; the interface still finds them here."""

from engine.observed.heaps import (
    FIRST_OF_MONTH,
    PLACEHOLDER_MINUTES,
    Heap,
    find_heaps,
    other_treatment,
)

__all__ = ["FIRST_OF_MONTH", "PLACEHOLDER_MINUTES", "Heap", "find_heaps", "other_treatment"]
