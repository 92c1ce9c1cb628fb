"""Columns of coordinates become points on the ground, or are counted as not located."""

__all__: list[str] = []
