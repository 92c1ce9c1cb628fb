"""Faults of single areas or offences: their gaps, and names that change, merge or appear."""

from collections import Counter

import numpy as np

from engine.arrays import FloatArray
from engine.observed.blanks import find_unassigned
from engine.observed.calendar import held
from engine.observed.columns import Column
from engine.observed.faults import Fault, day_of, spoken, spoken_span
from engine.observed.lulls import Lull, dispersion, find_lulls
from engine.observed.turnover import Turn, find_changes, sides

LEAK, FEWEST_DAYS, RECENT_DAYS = 0.1, 3, 56
# With fewer incidents at stake than this, a name that comes or goes may be one short spree.
FEWEST_ALONE = 18
# Some offences are always reported late, so a short silence at the end is no sign of a fault.
SLOW_OFFENCE_DAYS = 14


def find_name_faults(column: Column) -> list[Fault]:
    if not column.names:
        return []
    faults = find_unassigned(column)
    if len(column.names) < 2:
        return faults
    periods, edges = len(column.time), column.series.edges
    lulls = [
        lull
        for lull in find_lulls(column.counts, column.named, LEAK, column.series.flank)
        if edges[lull.stop] - edges[lull.first] >= FEWEST_DAYS
        and not _left_blank(column, lull, faults)
    ]
    inner = [lull for lull in lulls if lull.first > 0 and lull.stop < periods]
    # What keeps stopping, such as arrests in drives or thefts in term time, does so by nature.
    stops = Counter(lull.series for lull in inner)
    fitful = {row for row, count in stops.items() if count > 2}
    faults += [
        _gap(column, lull)
        for lull in inner
        if lull.series not in fitful and lull.expected >= FEWEST_ALONE
    ]
    outer = {
        (lull.series, lull.first == 0): lull
        for lull in lulls
        if lull not in inner and lull.series not in fitful
    }
    for old, new in find_changes(column, list(outer.values())):
        if old and new:
            faults.append(_renamed(column, old, new))
            continue
        (turn,) = old or new
        lull = outer[turn.row, turn.begins]
        days = edges[lull.stop] - edges[lull.first]
        if (partner := _partner(column, turn)) is not None:
            faults.append(_absorbed(column, turn, *partner))
        elif min(column.counts[turn.row].sum(), lull.expected) < FEWEST_ALONE:
            continue
        elif turn.begins:
            faults.append(_new(column, lull))
        elif column.role == "area" or days >= SLOW_OFFENCE_DAYS:
            faults.append(_gap(column, lull))
    return faults


def _left_blank(column: Column, lull: Lull, unassigned: list[Fault]) -> bool:
    first, last = (day_of(d) for d in column.series.edges[[lull.first, lull.stop]] - (0, 1))
    name = column.names[lull.series]
    return any(name in (f.area, f.offence) and f.overlaps(first, last) for f in unassigned)


def _lost(column: Column, lull: Lull) -> bool:
    """Whether the missing incidents left the total too, or only went under other names."""
    before, after = sides(column, lull.first)[0], sides(column, lull.stop)[1]
    reach = 2 * column.series.flank
    during = np.arange(lull.first, lull.stop)
    during = during[-reach:] if lull.first == 0 else during[:reach]
    every = np.arange(len(column.time))
    beside = np.r_[every[before][-reach:], every[after][:reach]]
    own, time = column.counts[lull.series], column.time
    rest = column.total - own
    scale = time[during].sum() / max(time[beside].sum(), 1e-9)
    missing = own[beside].sum() * scale - own[during].sum()
    gained = rest[during].sum() - rest[beside].sum() * scale
    scatter = dispersion([(rest[beside], time[beside])], 7 if column.series.daily else 1)
    error = np.sqrt(scatter * rest[beside].sum() * scale * (1 + scale) + 1)
    edges = column.series.edges
    if lull.first > 0 and edges[lull.stop] - edges[lull.first] <= RECENT_DAYS:
        return bool(gained < max(missing / 2, 2 * error))
    # Codes come and go over the years. Taking each for a loss would bend the total's trend.
    return bool(gained < missing / 2 and missing > 3 * error)


def _gap(column: Column, lull: Lull) -> Fault:
    name, lost = column.names[lull.series], _lost(column, lull)
    first, last = (day_of(d) for d in column.series.edges[[lull.first, lull.stop]] - (0, 1))
    share = lull.observed / lull.expected
    of = f" {'in' if column.role == 'area' else 'of'} {column.called((name,))}"
    return column.fault(
        "gap",
        lull.first,
        lull.stop,
        name,
        f"{held(lull.observed, of)} {spoken_span(first, last)}, where about {lull.expected:,.0f} "
        "would be usual.",
        f"That {column.role} counts as not observed then"
        + (", and the total allows for it." if lost else ". The total is not touched."),
        shortfalls=(column.shortfall((name,), lull.first, lull.stop, share, not lost),),
    )


def _new(column: Column, lull: Lull) -> Fault:
    name, added = column.names[lull.series], _lost(column, lull)
    share = lull.observed / lull.expected
    return column.fault(
        "new",
        lull.stop,
        lull.stop + 1,
        name,
        f"The {column.role} {_called(column, (name,))} is new from {_day(column, lull.stop)}.",
        "It is not compared with the time before"
        + (", and the total allows for its absence then." if added else "."),
        shortfalls=(column.shortfall((name,), 0, lull.stop, share, not added),),
    )


def _renamed(column: Column, old: list[Turn], new: list[Turn]) -> Fault:
    before, after = (tuple(column.names[turn.row] for turn in side) for side in (old, new))
    at, periods = min(turn.at for turn in new), len(column.time)
    stopped = max(turn.at for turn in old)
    between = min(at, stopped), max(at, stopped) + 1
    shortfalls = (
        column.shortfall(before, stopped, periods, 0.0, True),
        column.shortfall(after, 0, at, 0.0, True),
    )
    found = (
        f"From {_day(column, at)}, {column.called(after)} take{'s' * (len(after) == 1)} the place "
        f"of {column.called(before)}."
    )
    if len(old) > 1 and len(new) > 1:
        done = "Which is which is not clear, so none is compared across that date."
        return column.fault("renamed", *between, None, found, done, shortfalls=shortfalls)
    joined_as = " + ".join(after)
    return column.fault(
        "merged" if len(old) > 1 else "renamed",
        *between,
        before[0] if len(old) == 1 else after[0],
        found,
        f'They are counted as one {column.role}, "{joined_as}".',
        joined=before + after,
        joined_as=joined_as,
        shortfalls=shortfalls,
    )


def _partner(column: Column, turn: Turn) -> tuple[int, float] | None:
    """The lasting name that took in one that stopped, or gave up one that began.

    Also its size while they were apart, as a share of its size while it held both.
    """
    apart, joint = sides(column, turn.at)[:: -1 if turn.begins else 1]
    alone: FloatArray = column.counts[:, apart].sum(axis=1)
    both: FloatArray = column.counts[:, joint].sum(axis=1)
    steady = column.time[joint].sum() / max(column.time[apart].sum(), 1e-9)
    others = [each.sum() - each - each[turn.row] for each in (both, alone)]
    scale = (others[0] + 50 * steady) / (others[1] + 50)
    gained, due = both - alone * scale, np.maximum(alone[turn.row] * scale, 1e-9)
    errors = gained / np.sqrt(both + alone * scale**2 + 1)
    fits = (gained > 0.6 * due) & (gained < 1.5 * due) & (alone > 0)
    fits &= errors > 2.5 + np.sqrt(np.log(len(alone)))
    if fits.sum() != 1:
        return None
    row = int(fits.argmax())
    return row, float(alone[row] / (alone[row] + alone[turn.row]))


def _absorbed(column: Column, turn: Turn, row: int, share: float) -> Fault:
    name, partner = column.names[turn.row], column.names[row]
    earlier, later = (0, turn.at), (turn.at, len(column.time))
    joint, apart = (earlier, later) if turn.begins else (later, earlier)
    joined_as = f"{partner} + {name}"
    verb = "split off from" if turn.begins else "merged into"
    return column.fault(
        "new" if turn.begins else "merged",
        turn.at,
        turn.at + 1,
        name,
        f"From {_day(column, turn.at)}, {column.called((name,))} seems {verb} "
        f"{column.called((partner,))}.",
        f'They are counted as one {column.role}, "{joined_as}".',
        joined=(partner, name),
        joined_as=joined_as,
        shortfalls=(
            column.shortfall((name,), *joint, 0.0, True),
            column.shortfall((partner,), *apart, share, True),
        ),
    )


def _called(column: Column, names: tuple[str, ...]) -> str:
    return column.called(names).removeprefix(f"{column.header} ")


def _day(column: Column, period: int) -> str:
    return spoken(day_of(column.series.edges[period]))
