"""A table with roles becomes incidents, counts, polls, a panel or indicators."""

__all__: list[str] = []
