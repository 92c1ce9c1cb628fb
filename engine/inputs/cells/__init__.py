"""Text becomes dates, clock times, periods, numbers and coordinates."""

__all__: list[str] = []
