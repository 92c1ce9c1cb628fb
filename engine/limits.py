"""The most that a file may hold. Each is well above real use, and is checked before the work."""

LARGEST_BYTES = 1 << 30
MOST_AREAS = 1000
