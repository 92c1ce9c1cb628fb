"""After an incident, is the risk higher nearby, how far and for how long?"""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import FloatArray, IntArray, Progress, silent
from engine.datasets import Incidents
from engine.errors import InputError
from engine.geography import Plane, Points, has_coordinates, locate
from engine.repeats.chains import Chain, live_chains
from engine.repeats.events import DAY_SECONDS, Events, windows
from engine.repeats.grid import on_grid
from engine.repeats.hawkes import fit_hawkes
from engine.repeats.knox import KnoxTable, guarded_counts, plain_table, same_night_pairs
from engine.repeats.pairs import count_near
from engine.repeats.pattern import Pattern, find_pattern
from engine.repeats.settings import METRICS, RepeatSettings
from engine.repeats.share import TriggeredShare
from engine.repeats.zones import Zones, raised_zones

FEWEST_INCIDENTS, FEWEST_DAYS, FEWEST_DAYS_IN_TIME, FEWEST_NEAR_PAIRS = 50, 21, 90, 20
FEWEST_FILLED_DAYS, EVERYDAY_RATE = 10, 3
NO_PLACES = (
    "No incident here has usable coordinates. If the file has x and y, choose their coordinate "
    "system on the Data page, or pass --crs or --units."
)
MOST_INCIDENTS, MOST_PAIRS = 100_000, 60_000_000
# A chain of repeats can put a dozen rows on one address. Only a larger stack leaves the model.
MODEL_STACK_ROWS = 25
# A chain's links are at least this long. Zones use these where the data show no strong reach.
USUAL_METRES, USUAL_DAYS, LEAST_METRES = 200.0, 14.0, 100.0


@dataclass(frozen=True, eq=False)
class NearRepeats:
    """The part of the answer that needs places.

    `plain` is the textbook table of all `incidents` tested. `guarded` has no open bands, and is of
    the `events` that remain without `same_event_rows` and the `stacked_rows` at `stacks`
    addresses. `same_night` counts, by distance band, the pairs that it leaves out. `link` is
    the metres and days that join incidents in a chain.
    """

    incidents: int
    events: int
    same_event_rows: int
    stacked_rows: int
    stacks: int
    plain: KnoxTable
    guarded: KnoxTable
    same_night: IntArray
    pattern: Pattern
    link: tuple[float, float]
    chains: tuple[Chain, ...]
    standing: int
    zones: Zones
    plane: Plane | None


@dataclass(frozen=True, eq=False)
class Repeats:
    """`near` is None where the question was put in time alone."""

    TITLE = "Near repeats"
    VERSION = 1

    settings: RepeatSettings
    near: NearRepeats | None
    triggered: TriggeredShare
    warnings: tuple[str, ...]

    @property
    def clustered(self) -> bool:
        return self.near.pattern.found if self.near else self.triggered.lower > 0

    @property
    def chains(self) -> tuple[Chain, ...]:
        return self.near.chains if self.near else ()


def find_repeats(
    incidents: Incidents,
    settings: RepeatSettings | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> Repeats:
    """Knox's test, a self-exciting model, live chains and zones; or the model in time alone."""
    settings = settings or RepeatSettings()
    incidents.require_days("A search for repeats")
    warnings: list[str] = []
    longest = max(settings.days[0], 7)
    dated = incidents.window_hours <= 24 * longest
    if vague := int((~dated).sum()):
        warnings.append(
            f"Left out, because their time window is over {longest:g} days and so fits no band: "
            f"{vague:,} of {len(incidents):,} incidents."
        )
    _require(int(dated.sum()), incidents.days, FEWEST_DAYS, "A search for repeats")
    _require_spread(incidents, dated)
    lack = NO_PLACES
    if not settings.time_only and has_coordinates(incidents):
        points = locate(incidents)
        events = Events.of(incidents, points, dated & points.located)
        if not (lack := _lack_of_places(events, int(dated.sum()), settings)):
            if missing := int(dated.sum()) - len(events):
                warnings.append(f"Left out, because they have no location: {missing:,} incidents.")
            return _in_place(incidents, events, points, settings, warnings, seed, progress)
        warnings.append(lack)
    try:
        triggered = _in_time(incidents, dated, progress)
    except InputError as error:
        raise InputError(str(error) if settings.time_only else f"{error} {lack}") from None
    if triggered.lower > 0 and any(fault.kind == "truncated" for fault in incidents.faults):
        warnings.append(
            "This export seems cut short, and days that it holds only in part would also read as "
            "runs. Export it again in full before trusting the finding."
        )
    if triggered.lower > 0 and (daily := dated.sum() / incidents.days) >= EVERYDAY_RATE:
        warnings.append(
            f"With about {daily:,.0f} incidents a day, runs of busy days more likely come from the "
            "weather, holidays or reporting than from contagion. Read the share as an upper limit."
        )
    return Repeats(settings, None, triggered, tuple(warnings))


def _filled_days(counts: np.ndarray) -> float:
    """How many equally busy days would be as concentrated as these."""
    return float(counts.sum() ** 2 / (counts**2).sum())


def _require_spread(incidents: Incidents, dated: np.ndarray) -> None:
    counts = np.unique(incidents.start[dated].astype("datetime64[D]"), return_counts=True)[1]
    if (days := _filled_days(counts)) < FEWEST_FILLED_DAYS:
        raise InputError(
            f"Most of these incidents start on about {days:.0f} days, too few to tell whether one "
            "follows another. Use an export with every day of a longer period."
        )


def _require(count: int, days: int, fewest_days: int, what: str) -> None:
    if count < FEWEST_INCIDENTS or days < fewest_days:
        raise InputError(
            f"{what} needs at least {FEWEST_INCIDENTS} incidents over {fewest_days} days, and "
            f"there are {count:,} over {days:,}. Widen the dates or the filters."
        )


def _lack_of_places(events: Events, dated: int, settings: RepeatSettings) -> str:
    if len(events) < FEWEST_INCIDENTS:
        return (
            f"Only {len(events):,} of {dated:,} incidents have a location, so time alone is used."
        )
    spots = events.spots().max() + 1
    if spots < 10:
        return f"The incidents are at only {spots} distinct places, so time alone is used."
    sample = events[-5000:]
    near = count_near(sample.xy[~sample.copies()], settings.distances[-1], METRICS[settings.metric])
    if near < FEWEST_NEAR_PAIRS:
        return (
            f"Only {near} pairs of incidents are within {settings.distances[-1]:,g} m of each "
            "other, so time alone is used. Choose wider distances to test places too."
        )
    return ""


def _in_time(incidents: Incidents, dated: np.ndarray, progress: Progress) -> TriggeredShare:
    # scipy's filters and splines are slow to load, and most files have coordinates.
    from engine.repeats.contagion import fit_contagion

    days = incidents.days - incidents.provisional_days()
    day = windows(incidents)[0][dated] // DAY_SECONDS
    counts = np.bincount(day[day < days], minlength=days).astype(float)
    exposure = incidents.daily_exposure()[:days]
    counts[exposure <= 0] = 0
    _require(int(counts.sum()), days, FEWEST_DAYS_IN_TIME, "Without places, a search for repeats")
    at_an_even_rate = 1 / (1 / (exposure > 0).sum() + 1 / counts.sum())
    if _filled_days(counts) < at_an_even_rate / 4:
        raise InputError(
            "Most of these incidents crowd into a small part of the period, as when an export is "
            "cut short, and that would read as contagion. Choose dates that are fully recorded."
        )
    return fit_contagion(counts, exposure, lambda _, step: progress(0.3, step))


def _in_place(
    incidents: Incidents,
    events: Events,
    points: Points,
    settings: RepeatSettings,
    warnings: list[str],
    seed: int,
    progress: Progress,
) -> Repeats:
    rng, power = np.random.default_rng(seed), METRICS[settings.metric]
    events = _latest(events, settings, incidents, warnings)
    stacked = events.stacked()
    if stacked.mean() > 0.5:
        stacked[:] = False
        warnings.append(
            "Most incidents share a few pairs of coordinates, which may be the centres of areas "
            "and not addresses. Short distances then mean only the same area."
        )
    rows = events[~stacked]
    separate = ~rows.same_event(power)
    if separate.sum() < FEWEST_INCIDENTS / 2:
        raise InputError(
            f"These rows come to only {separate.sum()} separate events, too few for a search for "
            "repeats. Widen the dates or the filters."
        )
    measured = replace(events, xy=on_grid(points, settings.crs)[events.rows])
    plain = plain_table(measured, settings, rng, lambda _, step: progress(0.1, step))
    measured = measured[~stacked]
    counts = guarded_counts(measured[separate], settings, rng, lambda _, step: progress(0.5, step))
    if not np.ptp(counts, axis=0).any():
        warnings.append(
            "These bands leave nothing to test: no shuffle of the dates changes a count. Choose "
            "time bands longer than a night and well short of the record."
        )
    modelled = events[~(stacked & events.stacked(MODEL_STACK_ROWS))]
    triggered = fit_hawkes(
        modelled, incidents.daily_exposure(), settings, rng, lambda _, step: progress(0.7, step)
    )
    pattern = find_pattern(counts, settings, confirmed=triggered.lower > 0)
    progress(0.9, "Testing the zones on past weeks")
    core = pattern.core or (USUAL_METRES, USUAL_DAYS)
    link = max(core[0], USUAL_METRES), max(core[1], USUAL_DAYS)
    period = incidents.first_day, incidents.last_day
    offence = np.zeros(len(rows), np.int64)
    if "offence" in incidents.details:
        offence = incidents.details["offence"].factorize(sort=True)[0][rows.rows]
    chains, standing = live_chains(rows, separate, offence, *link, period, power)
    zones = raised_zones(
        rows[separate],
        _on_record(incidents)[rows.rows[separate]],
        max(core[0], LEAST_METRES),
        core[1],
        incidents.days,
        incidents.days - incidents.provisional_days(),
    )
    near = NearRepeats(
        incidents=len(events),
        events=int(separate.sum()),
        same_event_rows=int((~separate).sum()),
        stacked_rows=int(stacked.sum()),
        stacks=len(np.unique(events.spots()[stacked])),
        plain=plain,
        guarded=KnoxTable.of(counts),
        same_night=same_night_pairs(measured, settings),
        pattern=pattern,
        link=link,
        chains=chains,
        standing=standing,
        zones=zones,
        plane=points.plane,
    )
    return Repeats(settings, near, triggered, tuple(warnings))


def _latest(
    events: Events, settings: RepeatSettings, incidents: Incidents, warnings: list[str]
) -> Events:
    """As many of the latest events as can be shuffled in a few minutes."""
    kept, power = events[-MOST_INCIDENTS:], METRICS[settings.metric]
    while (pairs := count_near(kept.xy, settings.distances[-1], power)) > MOST_PAIRS:
        kept = kept[-int(0.98 * len(kept) * np.sqrt(MOST_PAIRS / pairs)) :]
    if len(kept) < len(events):
        days = incidents.days - int(kept.days[0])
        _require(len(kept), days, FEWEST_DAYS, "With distances this wide, a search for repeats")
        warnings.append(
            f"Only the latest {len(kept):,} of {len(events):,} incidents were tested, those of "
            f"the last {days:,} days. Choose one offence to test a longer period."
        )
    return kept


def _on_record(incidents: Incidents) -> FloatArray:
    """When each incident could first be known of, in days from the first day observed."""
    known = incidents.end
    if incidents.reported is not None:
        known = np.fmax(known, incidents.reported)
    return (known - np.datetime64(incidents.first_day)) / np.timedelta64(1, "D")
