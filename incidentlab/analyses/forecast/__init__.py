"""Next week."""
