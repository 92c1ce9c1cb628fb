"""Near repeats in plain sentences."""

from datetime import date, timedelta

import numpy as np

from engine.datasets import Incidents
from engine.repeats import Repeats
from engine.repeats.analysis import NearRepeats
from engine.repeats.chains import STANDING
from engine.repeats.events import STREET_METRES
from engine.repeats.pattern import FEWEST_PAIRS, LEAST_RATIO, LEVEL
from engine.repeats.share import TriggeredShare
from engine.repeats.zones import AHEAD_DAYS, ZoneBacktest
from incidentlab.words.dates import span_name
from incidentlab.words.numbers import figure, plural

LARGE_RATIO = 10
NO_OFFENDER = "A chain is closeness in place and time. It is not evidence of one offender."
SPELLS = (
    "A trend, a season and the days of the week are allowed for. Anything else that brings "
    "incidents in spells, such as the weather or a holiday, looks the same as contagion."
)
TIME_MODEL = (
    "A self-exciting (Hawkes) model lets each incident raise the rate of the next days, over a "
    "background that may rise, fall and swing with the season. Only earlier days count, so rows "
    "entered twice do not. The interval is 95%."
)
TEXTBOOK = (
    "The textbook table below keeps every row and shuffles dates over the whole period, as "
    "published tables do. Rows of one event, stacked addresses and drifting areas all inflate "
    "it, so the finding does not rest on it."
)


def distance(metres: float) -> str:
    return f"{metres / 1000:,g} km" if metres >= 2000 else f"{metres:,g} m"


def within(metres: float) -> str:
    return "at the same address" if metres <= 1 else f"within {distance(metres)}"


def duration(days: float) -> str:
    return f"{days:,g} day{'' if days == 1 else 's'}"


def times(ratio: float) -> str:
    """A large ratio rests on a usual level of a few pairs, so its digits mean little."""
    if ratio > LARGE_RATIO:
        return f"over {LARGE_RATIO}"
    return figure(ratio, 3 if 0.995 <= ratio < LEAST_RATIO else 2)


def finding(found: Repeats) -> list[str | None]:
    if not (near := found.near):
        verdict = (
            "Incidents come in runs: after one, another is more likely in the next days."
            if found.clustered
            else "There is no clear sign that one incident makes another more likely."
        )
        return [verdict, share(found.triggered, "If that is contagion, " * found.clustered)]
    doubt = "" if found.clustered else "By a second, less guarded method, "
    said = filter(None, (_peak(found, near), share(found.triggered, doubt), _patrol(near)))
    return [_reach(near), " ".join(said)]


def _reach(near: NearRepeats) -> str:
    pattern = near.pattern
    if not pattern.found:
        return "There is no clear sign that the risk rises nearby after an incident."
    size = f"{times(pattern.ratio)} times the usual"
    if pattern.ratio < LEAST_RATIO:
        size = f"only slightly raised: {size}"
    if pattern.lower <= LARGE_RATIO:
        size += f" (likely {times(pattern.lower)} to {times(pattern.upper)})"
    risk = f"the risk {within(pattern.metres)} is {size}"
    return f"For {duration(pattern.days)} after an incident, {risk}."


def _peak(found: Repeats, near: NearRepeats) -> str | None:
    """The nearest and soonest cell, where it is clearly above the reach as a whole."""
    table, settings = near.guarded, found.settings
    ratio = table.ratio[0, 0]
    clear = table.p[0, 0] <= LEVEL and table.pairs[0, 0] >= FEWEST_PAIRS
    if not (near.pattern.found and clear and min(ratio, LARGE_RATIO) > near.pattern.upper):
        return None
    return (
        f"It is {times(ratio)} times the usual {within(settings.distances[0])} in the first "
        f"{duration(settings.days[0])}."
    )


def share(triggered: TriggeredShare, opening: str) -> str:
    """`opening` qualifies a share that is above zero."""
    upper = f"{max(triggered.upper, 0.01):.0%}"
    if not triggered.lower or triggered.days is None:
        return f"The share that follow from an earlier one could be anything from none to {upper}."
    low, value = (
        "under 1%" if each < 0.01 else f"{each:.0%}" for each in (triggered.lower, triggered.value)
    )
    reach = f"half of them within {duration(max(round(triggered.days), 1))}"
    about = f"About {value}" if triggered.value >= 0.01 else "Under 1%"
    about = opening + about.lower() if opening else about
    return f"{about} of incidents (likely {low} to {upper}) follow from an earlier one, {reach}."


def _patrol(near: NearRepeats) -> str | None:
    if not (test := near.zones.backtest) or not near.pattern.found:
        return None
    lead, error = test.lead
    if abs(lead) <= 2 * error:
        return None
    if lead < 0:
        return "Even so, long-run hot spots caught more than zones around recent incidents."
    return "Zones around recent incidents caught more than long-run hot spots."


def mixed_offences(incidents: Incidents) -> tuple[str, ...]:
    if "offence" not in incidents.details:
        return ()
    shares = incidents.details["offence"].value_counts(normalize=True)
    if not len(shares) or shares.iloc[0] > 0.9:
        return ()
    return (
        f"{(shares > 0).sum()} offences are tested together, which can hide a pattern in one of "
        "them. Filter to one offence for a sharper answer.",
    )


def chains(found: Repeats, near: NearRepeats) -> str:
    (metres, days), count = near.link, len(near.chains)
    link = f"within {distance(metres)} and {duration(days)}"
    said = (
        f"{plural(count, 'chain')} could still grow. In a chain, each incident is {link} of "
        "another of the same offence, and the most unusual for its streets is listed first."
        if count
        else f"No chain is live: no recent incident is {link} of another of the same offence."
    )
    if near.standing:
        left = (
            f" Left out as standing hot spots: {plural(near.standing, 'run')} unbroken for over "
            f"{duration(STANDING * days)}."
        )
        said = (said if count else "No new chain is live.") + left
    if count and not found.clustered:
        said += " With no clear pattern in these data, chance alone may have made them."
    return said


def zones(near: NearRepeats, last_day: date) -> str:
    area = near.zones
    if not len(area.centres):
        return f"There are no zones: no incident was located in the last {duration(area.days)}."
    week = span_name(last_day + timedelta(1), last_day + timedelta(AHEAD_DAYS))
    said = (
        f"The zones for {week} are everything within {distance(area.metres)} of the "
        f"{plural(len(area.centres), 'incident')} of the last {duration(area.days)}: "
        f"{figure(area.square_km)} km² in all."
    )
    return said if near.pattern.found else f"{said} The data show no clear rise in their risk."


def backtest(test: ZoneBacktest | None) -> str:
    if not test:
        return "The record is too short or too sparse to test such zones on past weeks."
    lead, error = test.lead
    total, zone, spot = (int(each.sum()) for each in (test.incidents, test.zones, test.hot_spots))
    verdict = "Neither is clearly better."
    if abs(lead) > 2 * error:
        verdict = "The zones did better." if lead > 0 else "Hot spots did better, so prefer them."
    return (
        f"Over the last {len(test.zones)} weeks, such zones caught {zone:,} of {total:,} incidents "
        f"({zone / total:.0%}). Long-run hot spots of the same area caught {spot:,} "
        f"({spot / total:.0%}). {verdict}"
    )


def test(found: Repeats, near: NearRepeats) -> str:
    pattern = near.pattern
    said = (
        f"{plural(pattern.pairs, 'pair')} of events were {within(pattern.metres)} and under "
        f"{duration(pattern.days)} apart, against {figure(pattern.expected, 3)} when dates are "
        f"shuffled within a few months ({found.settings.permutations:,} shuffles; p = "
        f"{pattern.p:.3f}, allowing for every reach tried). A pattern needs p of {LEVEL} or less. "
        '"Likely" ranges are 95% intervals.'
    )
    if not pattern.found and pattern.p <= LEVEL:
        said += " This excess is too small to be told from slow drift."
    return said


def guards(near: NearRepeats) -> str:
    said = [
        f"Of {near.incidents:,} rows, {near.same_event_rows:,} were within "
        f"{distance(STREET_METRES)} of an earlier row on the same night, and count with it as one "
        "event."
    ]
    if near.stacks:
        places = f"{near.stacks:,} stacked address{'' if near.stacks == 1 else 'es'}"
        said.append(
            f"{near.stacked_rows:,} rows at {places} were set apart, since a shop, a station or a "
            "default address can outweigh a whole city."
        )
    plain, guarded = near.plain.ratio[0, 0], near.guarded.ratio[0, 0]
    if np.isfinite(guarded) and min(plain, LARGE_RATIO) > LEAST_RATIO * max(guarded, 1):
        said.append(
            f"Without these guards the nearest cell would read {times(plain)} times the usual, "
            f"not {times(guarded)}."
        )
    return " ".join(said)


def held_out(triggered: TriggeredShare) -> str:
    model = f"The self-exciting model was fitted to {triggered.incidents:,} incidents"
    if not (score := triggered.held_out):
        return f"{model}, too few for a held-out score."
    if not score.error:
        return f"{model}. With a quarter of them held out, the best fit had no triggering at all."
    verdict = "about as well as"
    if abs(score.gain) > 2 * score.error and abs(score.gain) >= 0.001:
        verdict = "better than" if score.gain > 0 else "worse than"
    return (
        f"{model}. On {score.incidents:,} that were held out, it predicted {verdict} the same "
        f"model without triggering (log score {score.gain:+.3f} an incident, standard error "
        f"{score.error:.3f})."
    )
