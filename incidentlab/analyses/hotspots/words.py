"""Hot spots in sentences."""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from engine.datasets import Incidents
from engine.hotspots import Hotspots, HotspotSettings, Spot, Visit
from engine.hotspots.backtest import OURS
from engine.hotspots.baselines import KERNEL
from engine.hotspots.hours import BY_HOUR, SPAN_HOURS, UNKNOWN, Busiest
from engine.hotspots.names import readable
from engine.hotspots.status import FADING, GROWING, NEW, PERSISTENT, UNCLEAR
from engine.patrol.hours import DAY_NAMES
from incidentlab.words.dates import day_name, span_name
from incidentlab.words.faults import bearing_faults, fault_notes
from incidentlab.words.hours import clock, group_name
from incidentlab.words.numbers import figure, plural

METHODS = {
    OURS: "Freely placed spots",
    "counts_28_days": "Grid counts of the last 28 days",
    "counts_year": "Grid counts of the last year",
    "counts_all": "Grid counts of all history",
    KERNEL: "Kernel density",
}
STATUSES = {
    PERSISTENT: "It is persistent: no clear change against the rest of the city.",
    NEW: "It is new: it would not have made this list before.",
    GROWING: "It is growing against the rest of the city.",
    FADING: "It is fading against the rest of the city, and may now hold fewer than expected.",
    UNCLEAR: "It has too few incidents to tell whether it is lasting.",
}
CARE = (
    "Reports follow enforcement as well as crime: where police go more often, more is recorded. "
    "A hot spot describes reports, not the people who live there."
)
PAI = "The predictive accuracy index: the share of incidents caught over the share of land covered."
MOSTLY_STACKED = 0.5


def share(value: float) -> str:
    return f"{about(100 * value)}%"


def about(count: float) -> str:
    return (
        f"{count:,.0f}" if count >= 9.95 else f"{count:.1f}" if count >= 0.1 else figure(count, 1)
    )


def target(settings: HotspotSettings) -> str:
    names = [readable(name).lower() for name in settings.offences]
    if len(names) > 2:
        return f"incidents of the {len(names)} chosen offences"
    return f"incidents of {' or '.join(names)}" if names else "incidents"


def full_name(spot: Spot) -> str:
    return f"{spot.name}, {spot.area}" if spot.area not in spot.name else spot.name


def busiest_days(spot: Spot, timing: str) -> str:
    if timing == UNKNOWN:
        return "not known"
    return group_name(Busiest.of(spot.week).days) or "any day"


def busiest_hours(spot: Spot, timing: str) -> str:
    first = Busiest.of(spot.week).first_hour
    return (
        f"{clock(first)}–{clock((first + SPAN_HOURS) % 24)}" if timing == BY_HOUR else "not known"
    )


def busiest(spot: Spot, timing: str) -> str:
    """Such as "Fri, Sat 21:00–01:00"."""
    days = busiest_days(spot, timing)
    return f"{days} {busiest_hours(spot, timing)}" if timing == BY_HOUR else days


def _when(spot: Spot, timing: str) -> str:
    """Such as "on Fridays and Saturdays from 21:00 to 01:00"; blank if nothing stands out."""
    names = [f"{DAY_NAMES[day]}s" for day in Busiest.of(spot.week).days]
    days = " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
    days = "weekdays" if Busiest.of(spot.week).days == (0, 1, 2, 3, 4) else days
    hours = f"from {busiest_hours(spot, timing).replace('–', ' to ')}" if timing == BY_HOUR else ""
    return " ".join(filter(None, [days and f"on {days}", hours]))


def describe_spots(found: Hotspots) -> list[str]:
    first, when = found.spots[0], _when(found.spots[0], found.timing)
    return [
        f"{plural(len(found.spots), 'spot')} on {share(found.area_km2 / found.land_km2)} of the "
        f"land should hold {share(found.expected / found.city_expected)} of "
        f"{target(found.settings)}: about {about(found.expected)} in the "
        f"{plural(found.settings.horizon, 'day')} from {day_name(found.first_day)}.",
        f"First is {full_name(first)}{when and f', busiest {when}'}. {describe_record(found)}",
    ]


def describe_record(found: Hotspots) -> str:
    """Ours beside the best of the usual methods, and which is used."""
    test = found.backtest
    rival = (
        max(test.baselines, key=test.baselines.__getitem__) if test.method == OURS else test.method
    )
    ours, theirs = (f"{test.hit_rates[name]:.1%}" for name in (OURS, rival))
    name = METHODS[rival].lower()
    if test.method != OURS:
        return (
            f"On your earlier data, {name} caught {theirs} of what followed, and freely placed "
            f"spots only {ours}, so this list comes from {name}."
        )
    if test.hit_rates[rival] > test.hit_rate:
        return (
            f"On your earlier data, such lists caught {ours} of what followed. The best usual "
            f"method, {name}, caught {theirs}, a lead small enough to be chance."
        )
    return (
        f"On your earlier data, such lists caught {ours} of what followed, and the best usual "
        f"method {theirs}."
    )


def describe_spot(found: Hotspots, spot: Spot) -> list[str]:
    mix = ", ".join(f"{readable(name)} ({part:.0%})" for name, part in spot.offences.items())
    when = _when(spot, found.timing)
    said = [
        f"Expect about {about(spot.expected)} {target(found.settings)} here from "
        f"{span_name(found.first_day, found.last_day)}, and very likely "
        f"{spot.lower:,} to {spot.upper:,}. The data have {spot.past:,} here in their last "
        f"{found.past_days} days.",
        f"{when and f'It is busiest {when}. '}{STATUSES[spot.status]}",
        mix and f"Main offences: {mix}.",
    ]
    if spot.stacked:
        said.append(
            f"{spot.stacked:.0%} of its incidents are stacked on one address. Check that they "
            "happened there, and were not only reported or recorded there."
        )
    return list(filter(None, said))


def describe_stacks(found: Hotspots) -> str | None:
    stacks = found.stacks
    if found.settings.leave_out_stacked:
        total = sum(stack.incidents for stack in stacks)
        return f"Left out: {total:,} incidents stacked on {plural(len(stacks), 'point')}."
    ranks = [str(spot.rank) for spot in found.spots if spot.stacked >= MOSTLY_STACKED]
    if not ranks:
        return None
    which = ", ".join(ranks[:8]) + (f" and {len(ranks) - 8} more" if len(ranks) > 8 else "")
    return (
        f"Most incidents in spot{'s' * (len(ranks) > 1)} {which} are stacked on one address, which "
        "may be a station, a hospital, a shop or a geocoder's default. Stacked addresses can be "
        "left out."
    )


def faults(incidents: Incidents, by_name: bool) -> list[str]:
    """The record's faults in its last half year, which sets the level."""
    return fault_notes(bearing_faults(incidents, incidents.last_day - timedelta(182), by_name))


def describe_test(found: Hotspots) -> list[str]:
    test = found.backtest
    shorter = (
        f" The data are too short to test the whole {found.settings.horizon} days."
        if test.days < found.settings.horizon
        else ""
    )
    return [
        f"Spots were picked afresh before each of the last {plural(len(test.origins), 'period')} "
        f"of {plural(test.days, 'day')}, from only what was known then. They caught "
        f"{test.caught[test.method].sum():,.0f} of the {test.incidents.sum():,} incidents that "
        f"followed.{shorter}",
        f"{about(test.expected.sum())} were expected in them, and {test.came.sum():,.0f} came. "
        f"{test.within:.0%} of the spots' counts fell in their likely range, which aims at 95% or "
        "a little more.",
    ]


def describe_method(found: Hotspots) -> list[str]:
    def weight(*kinds: str) -> str:
        return f"{sum(found.weights[kind] for kind in kinds):.0%}"

    others = (
        f", and other offences {weight('others', 'others_near')}" if found.weights["others"] else ""
    )
    return [
        f"Earlier periods chose the memory and the smoothing. A place's own incidents weigh "
        f"{weight('lasting', 'repeats')} with a memory of years, {weight('year')} with one of a "
        f"year and {weight('recent')} with one of two months. Those around it weigh "
        f"{weight('next_door', 'near', 'around', 'recent_around')}{others}. "
        "The kernel density's bandwidth, "
        f"{found.kernel_metres:,.0f} m, was also chosen by its hits.",
        "A spot's past count overstates its future, because it was picked for being high. The "
        "spots are expected to catch the share that earlier lists did, of a total that follows the "
        "city's recent level and, given 18 months of data, its seasons.",
        f"The spots cover {figure(found.area_km2, 3)} km² of the {found.land_km2:,.0f} km² in "
        f"500 m squares with any incident. {found.located:,} incidents of the target were used, "
        f"and {found.unlocated:,} had no location.",
    ]


def describe_visits(found: Hotspots, visits: Sequence[Visit], minutes: int) -> str:
    ranks = np.unique([visit.rank for visit in visits])
    held = sum(found.spots[rank - 1].expected for rank in ranks) / found.expected
    rule = {
        BY_HOUR: "Each goes to a spot at one of its own busiest times.",
        UNKNOWN: "The data do not say on which days incidents happen, so visits are spread evenly.",
    }.get(found.timing, "The data have no time of day, so the plan gives only the day.")
    return (
        f"{plural(len(visits), 'visit')} a week of {minutes} minutes, by one team, reach "
        f"{plural(len(ranks), 'spot')} with {held:.0%} of the list's expected incidents. {rule}"
    )
