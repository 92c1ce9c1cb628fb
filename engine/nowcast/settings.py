"""What the user can choose about a nowcast, and what is published when."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from engine.datasets import Indicators
from engine.datasets.fingerprint import ADDED_LATER
from engine.errors import InputError

LONGEST_LAG, LONGEST_DELAY, MOST_MONTHS = 24, 120, 1200


@dataclass(frozen=True)
class Treatment:
    """How one series is prepared. Whatever is None is detected.

    A month is published `delay` months later. With `yearly`, a whole year comes out at once, that
    long after its December. `lag` is how many months the series leads the target by. An
    `unfinished` latest value covers only part of its month, and is left out.
    """

    seasonal: bool | None = None
    detrend: bool | None = None
    lag: int = 0
    delay: int | None = None
    yearly: bool | None = None
    unfinished: bool | None = field(default=None, metadata=ADDED_LATER)

    def __post_init__(self) -> None:
        if not (0 <= self.lag <= LONGEST_LAG and 0 <= (self.delay or 0) <= LONGEST_DELAY):
            raise InputError(
                f"A lag is 0 to {LONGEST_LAG} months, and a delay 0 to {LONGEST_DELAY}."
            )


@dataclass(frozen=True)
class NowcastSettings:
    """By default the target is the monthly series that ends first, and `as_of` is the last month.

    `use` names the indicators. `order` is that of the autoregressions. Estimates run `horizon`
    months past `as_of`.
    """

    target: str | None = None
    use: tuple[str, ...] | None = None
    as_of: str | None = None
    treatments: dict[str, Treatment] = field(default_factory=dict)
    order: int = 2
    horizon: int = 3

    def __post_init__(self) -> None:
        if not (1 <= self.order <= 4 and 0 <= self.horizon <= 120):
            raise InputError("The order is 1 to 4, and the horizon 0 to 120 months.")


def parse_month(text: str) -> np.datetime64:
    if not re.fullmatch(r"\d{4}-(0[1-9]|1[0-2])(-\d\d)?", text.strip()):
        raise InputError(f'Write the month as 2021-12, not "{text}".')
    return np.datetime64(text.strip()[:7], "M")


def _last_rows(data: Indicators) -> np.ndarray:
    return np.where(np.isfinite(data.values), np.arange(len(data))[:, None], -1).max(axis=0)


def completed(data: Indicators, settings: NowcastSettings) -> NowcastSettings:
    """Name the target and the month, and read each series' delay off the file's ragged edge."""
    last = dict(zip(data.names, _last_rows(data), strict=True))
    if settings.target:
        target = data.named(settings.target)
    elif monthly := [n for n in data.names if last[n] >= 0 and not data.is_quarterly(n)]:
        target = min(monthly, key=lambda n: (last[n], -np.isfinite(data.series(n)).sum()))
    else:
        raise InputError("A nowcast needs a monthly series as its target, and the file has none.")
    given = {data.named(n): t for n, t in settings.treatments.items()}
    treatments = {}
    for name in data.names:
        treatment = given.get(name, Treatment())
        delay = min(len(data) - 1 - int(last[name]), LONGEST_DELAY)
        december = int(data.months[last[name]].astype(np.int64)) % 12 == 11
        guess = name == target and december and delay >= 6
        if guess if treatment.yearly is None else treatment.yearly:
            # Up to 11 months of the gap are the wait for the next release. Official figures take a
            # year.
            delay = min(delay, max(12, delay - 11))
        treatments[name] = replace(
            treatment,
            delay=delay if treatment.delay is None else treatment.delay,
            yearly=guess if treatment.yearly is None else treatment.yearly,
        )
    as_of = parse_month(settings.as_of) if settings.as_of else data.months[-1]
    if not data.months[0] <= as_of <= data.months[-1] + 24:
        raise InputError(f"Choose a month from {data.months[0]} to {data.months[-1] + 24}.")
    use = None if settings.use is None else tuple(dict.fromkeys(map(data.named, settings.use)))
    return replace(settings, target=target, use=use, as_of=str(as_of), treatments=treatments)


def vintage(data: Indicators, settings: NowcastSettings) -> Indicators:
    """What had been published by the month `as_of`. The settings must be `completed`."""
    as_of = np.datetime64(str(settings.as_of), "M")
    months = np.arange(max(data.months[0], as_of - MOST_MONTHS + 1), as_of + 1)
    values = np.full((len(months), len(data.names)), np.nan)
    shared = data.values[(data.months >= months[0]) & (data.months <= as_of)]
    values[: len(shared)] = shared
    for column, name in enumerate(data.names):
        treatment = settings.treatments[name]
        waiting = (treatment.delay or 0) + bool(treatment.yearly) * (
            11 - months.astype(np.int64) % 12
        )
        values[months + waiting > as_of, column] = np.nan
    return Indicators(months, data.names, values)
