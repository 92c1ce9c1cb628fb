"""Shift plans, for the average week or for next week."""
