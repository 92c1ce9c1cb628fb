"""Installing libraries. `run.py` imports this before any is there, so it needs none to load."""

__all__: list[str] = []
