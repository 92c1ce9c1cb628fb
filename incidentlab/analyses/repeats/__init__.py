"""Near repeats."""
