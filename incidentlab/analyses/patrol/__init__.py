"""Patrol hours: when in the week incidents happen."""
