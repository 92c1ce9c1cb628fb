"""Which rows are used, and the window and period that each falls in."""

__all__: list[str] = []
