"""State risk."""
