"""The evidence for each column's role, and the choice."""

__all__: list[str] = []
