"""How completely each hour, day and area was recorded: the exposure that every model uses."""

from collections import defaultdict
from typing import TYPE_CHECKING

import numpy as np

from engine.arrays import FloatArray, IntArray
from engine.observed.faults import Shortfall, number_of

if TYPE_CHECKING:
    from engine.datasets import Incidents

NEAR_DAYS, SHARE_DAYS = 28, 182


def completeness(incidents: "Incidents") -> FloatArray:
    """The share of each area's incidents that each day is expected to hold, (areas, days).

    Rows are those of `incidents.areas()`. A gap is 0, and a day of bulk entries is above 1.
    """
    return np.multiply(*reported_and_recorded(incidents))


def reported_and_recorded(incidents: "Incidents") -> tuple[FloatArray, FloatArray]:
    """The two factors of `completeness`: reports that are in, and what faults leave."""
    names, area = incidents.areas()
    weights = hour_weights(incidents)
    reported = np.tile(incidents.arrivals.share @ weights, (len(names), 1))
    recent = incidents.arrivals.recent_by_group(area, len(names)) @ weights
    reported[:, -recent.shape[1] :] = recent
    open_share = open_hours(incidents) @ weights
    return reported, open_share * recorded_share(incidents, names, area, reported * open_share)


def hourly_share(incidents: "Incidents", arrived: FloatArray) -> FloatArray:
    """The completeness of all areas together, (days, 24), where `arrived` has been reported."""
    if not incidents.faults:
        return arrived.copy()
    share = arrived * open_hours(incidents)
    everyone = np.zeros(len(incidents), np.int64)
    known = share @ hour_weights(incidents)
    return share * recorded_share(incidents, ("",), everyone, known[None]).T


def hour_weights(incidents: "Incidents") -> FloatArray:
    """The share of a day's incidents that start in each hour."""
    sample = incidents.start[:: len(incidents) // 20_000 + 1]
    hours = np.bincount(sample.astype("datetime64[h]").astype(np.int64) % 24, minlength=24) + 0.2
    return hours / hours.sum()


def shortfalls_of(incidents: "Incidents") -> list[Shortfall]:
    return incidents.account.shortfalls if incidents.account else []


def open_hours(incidents: "Incidents") -> FloatArray:
    """Zero in the hours that the whole record lacks, (days, 24)."""
    share = np.ones(24 * incidents.days)
    for short in shortfalls_of(incidents):
        if short.column is None and short.share is not None:
            share[_within(short, incidents, 24)] = short.share
    return share.reshape(-1, 24)


def recorded_share(
    incidents: "Incidents", names: tuple[str, ...], group: IntArray, known: FloatArray
) -> FloatArray:
    """What the faults of single names, and days that tell nothing, leave of each group's days."""
    share = np.ones((len(names), incidents.days))
    shortfalls = [s for s in shortfalls_of(incidents) if s.column or s.share is None]
    if not shortfalls:
        return share
    day = incidents.day_index
    lost: dict[str, FloatArray] = defaultdict(lambda: np.zeros(share.shape))
    for short in shortfalls:
        span = _within(short, incidents, 1)
        if short.column and short.share is not None and span.start < span.stop:
            part = _part_in(short, incidents, names, group, span)
            lost[short.column][:, span] += part[:, None] * (1 - short.share)
    for each in lost.values():
        # Two columns can tell of one loss, as a zone and its beats do.
        share = np.minimum(share, (1 - each).clip(0))
    if silent := [(s, _within(s, incidents, 1)) for s in shortfalls if s.share is None]:
        counts = np.bincount(group * incidents.days + day, minlength=share.size)
        _take_as_usual(share, counts.reshape(share.shape), known, silent)
    return share


def _within(short: Shortfall, incidents: "Incidents", steps_a_day: int) -> slice:
    span = (np.array([short.opens, short.closes]) - number_of(incidents.first_day)) * steps_a_day
    return slice(*span.clip(0, incidents.days * steps_a_day).round().astype(int))


def _part_in(
    short: Shortfall, incidents: "Incidents", names: tuple[str, ...], group: IntArray, span: slice
) -> FloatArray:
    """The share of each group's incidents that the shortfall is about, judged from outside it."""
    assert incidents.account is not None
    labels = incidents.account.labels[short.column].array
    inside = np.r_[labels.categories.astype(str).isin(short.names), False][labels.codes]
    by_name = np.isin(names, short.names)
    if short.moved:
        within, sizes = (np.bincount(group, w, len(names)) for w in (inside, None))
        mixed = ((within > 0) & (within < sizes)).any()
        return (((within > 0) | by_name) & (len(names) > 1 and not mixed)).astype(np.float64)
    day = incidents.day_index
    near = (day >= span.start - SHARE_DAYS) & (day < span.stop + SHARE_DAYS)
    near &= (day < span.start) | (day >= span.stop)
    within, sizes = (np.bincount(group, w, len(names)) for w in (inside & near, near))
    otherwise = short.weight if len(names) == 1 else by_name
    return np.where(sizes > 0, within / np.maximum(sizes, 1), otherwise)


def _take_as_usual(
    share: FloatArray, counts: IntArray, known: FloatArray, silent: list[tuple[Shortfall, slice]]
) -> None:
    """Give days that say nothing of the rate the exposure that makes their count a usual one."""
    exposure = known * share
    clear = np.ones(share.shape[1], bool)
    for _, span in silent:
        clear[span] = False
    for short, span in silent:
        near = np.flatnonzero(clear[: span.start])[-NEAR_DAYS:]
        near = np.r_[near, span.stop + np.flatnonzero(clear[span.stop :])[:NEAR_DAYS]]
        if not len(near):
            continue
        rate = (counts[:, near].sum(axis=1) + 0.5) / (exposure[:, near].sum(axis=1) + 1e-9)
        ratio = counts[:, span].sum(axis=1) / (rate * exposure[:, span].sum(axis=1) + 1e-9)
        share[:, span] *= (ratio.clip(1, 1e4) if short.surplus else ratio.clip(0, 1))[:, None]
