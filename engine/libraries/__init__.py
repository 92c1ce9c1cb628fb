"""Installing libraries. `run.py` imports this before any is there, so it needs none to load."""
