"""What the user may choose about a search for repeats."""

import math
from dataclasses import dataclass
from itertools import pairwise

from engine.errors import InputError, check_choice

# Each metric's Minkowski exponent.
METRICS = {"euclidean": 2, "manhattan": 1}
MOST_BANDS, MOST_DAYS = 12, 3660


@dataclass(frozen=True)
class RepeatSettings:
    """`distances` (metres) and `days` are the bands' upper edges, which a band does not include.

    With `time_only`, coordinates are ignored. `crs` names the grid to measure the tables on.
    """

    distances: tuple[float, ...] = (1, 100, 200, 300, 400)
    days: tuple[float, ...] = (7, 14, 21, 28)
    metric: str = "euclidean"
    permutations: int = 999
    time_only: bool = False
    crs: str | None = None

    def __post_init__(self) -> None:
        check_choice(self.metric, METRICS, "way to measure distance")
        for name, example in (("distances", "1,100,200,300"), ("days", "7,14,21")):
            edges = tuple(map(float, getattr(self, name)))
            rising = all(a < b for a, b in pairwise((0, *edges, math.inf)))
            if not rising or not 0 < len(edges) <= MOST_BANDS:
                raise InputError(
                    f"The {name} must be 1 to {MOST_BANDS} numbers above zero, each larger than "
                    f"the last, such as {example}."
                )
            object.__setattr__(self, name, edges)
        if self.days[-1] > MOST_DAYS:
            raise InputError(f"The days may reach {MOST_DAYS:,} at most.")
        if not 99 <= self.permutations <= 9999:
            raise InputError("Choose from 99 to 9,999 permutations.")
