"""What the calendar says of each day: the time of year, and public holidays."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from engine.arrays import FloatArray
from engine.forecast.public_holidays import helpful_holidays
from engine.forecast.season import yearly_wave
from engine.observed.faults import spoken

AHEAD = 8


@dataclass(frozen=True, eq=False)
class Calendar:
    """A `factor` for each day counted and the 8 after. `note` tells of holidays among those."""

    factor: FloatArray
    note: str

    @classmethod
    def of(cls, counts: FloatArray, exposure: FloatArray, first: date, country: str) -> "Calendar":
        holidays = helpful_holidays(counts, exposure, first, AHEAD, country)
        if not holidays:
            return cls(yearly_wave(counts, exposure, AHEAD), "")
        factor = holidays.factor
        days = len(counts)
        coming = [
            f"{name} on {spoken(first + timedelta(index))} ({factor[index] - 1:+.0%})".replace(
                "(-", "(−"
            )
            for index, name in holidays.names.items()
            if days <= index < days + 7
        ]
        note = (
            f"The forecast allows for {' and '.join(coming)}, since public holidays "
            f"({holidays.country}) improved the forecasts of the last {holidays.tested} of them."
        )
        wave = yearly_wave(counts, exposure * factor[:days], AHEAD)
        return cls(np.multiply(factor, wave), note if coming else "")
