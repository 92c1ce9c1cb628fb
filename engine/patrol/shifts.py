"""Shifts that cover the most incidents, or staffing that follows them, by integer programming."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from engine.arrays import FloatArray, IntArray
from engine.errors import InputError
from engine.patrol.hours import HOURS
from engine.patrol.penalties import Groups

MOST_SHIFTS = 100_000


@dataclass(frozen=True)
class Shift:
    """`start` is the hour of the week, from Monday 00:00. A shift may run past the week's end."""

    start: int
    hours: int


@dataclass(frozen=True)
class ShiftRules:
    """A shift belongs to the day on which it starts. Days in a group of `same_start` are alike.

    With `minimum_on_duty`, each of the `shifts` is one officer's, and staffing follows the
    intensity. Otherwise an hour counts once, however many shifts cover it.
    """

    shift_hours: int = 8
    shifts: int = 14
    start_hours: tuple[int, ...] | None = None
    most_a_day: int | None = None
    fewest_a_day: int = 0
    same_start: Groups = ()
    minimum_on_duty: int | None = None

    def __post_init__(self) -> None:
        if not (1 <= self.shift_hours <= 24 and 1 <= self.shifts <= MOST_SHIFTS):
            raise InputError(
                f"A shift is 1 to 24 hours long, and a week has 1 to {MOST_SHIFTS:,} of them."
            )
        if self.start_hours is not None and not (
            self.start_hours and set(self.start_hours) <= set(range(24))
        ):
            raise InputError("Allow at least one start hour, each from 0 to 23.")


def on_duty(shifts: Sequence[Shift], length: int = HOURS) -> IntArray:
    """How many shifts cover each hour."""
    hours = [(shift.start + hour) % length for shift in shifts for hour in range(shift.hours)]
    return np.bincount(np.array(hours, np.int64), minlength=length)


def covered_share(shifts: Sequence[Shift], intensity: FloatArray) -> float:
    return float(intensity[on_duty(shifts, len(intensity)) > 0].sum() / intensity.sum())


def _limits(rules: ShiftRules, covers: FloatArray) -> dict[str, tuple[FloatArray, float, float]]:
    """Each rule in the user's words, as bounds on sums of the shifts that start at each hour."""
    every = np.eye(len(covers))
    by_day = every.reshape(-1, 24, len(covers))
    limits = {
        f"{rules.shifts} shifts of {rules.shift_hours} hours": (
            every.sum(axis=0, keepdims=True),
            float(rules.shifts),
            float(rules.shifts),
        )
    }
    if rules.start_hours and (barred := sorted(set(range(24)) - set(rules.start_hours))):
        limits[f"starts only at {', '.join(f'{hour:02}:00' for hour in rules.start_hours)}"] = (
            by_day[:, barred].reshape(-1, len(covers)),
            0,
            0,
        )
    if rules.most_a_day is not None:
        limits[f"at most {rules.most_a_day} a day"] = (by_day.sum(axis=1), 0, rules.most_a_day)
    if rules.fewest_a_day:
        limits[f"at least {rules.fewest_a_day} a day"] = (
            by_day.sum(axis=1),
            rules.fewest_a_day,
            np.inf,
        )
    if pairs := [by_day[day] - by_day[group[0]] for group in rules.same_start for day in group[1:]]:
        sizes = ", ".join(str(len(group)) for group in rules.same_start)
        limits[f"the same starts within day groups (of {sizes} days)"] = (
            np.concatenate(pairs),
            0,
            0,
        )
    if rules.minimum_on_duty:
        limits[f"at least {rules.minimum_on_duty} on duty at all hours"] = (
            covers,
            rules.minimum_on_duty,
            np.inf,
        )
    return limits


def best_shifts(intensity: FloatArray, rules: ShiftRules) -> tuple[Shift, ...]:
    """The exact optimum for a cycle of whole days; usually a week, shape (168,)."""
    length = len(intensity)
    covers = ((np.arange(length)[:, None] - np.arange(length)) % length < rules.shift_hours).astype(
        float
    )
    every, limits = np.eye(length), _limits(rules, covers)
    # The variables are the shifts that start at each hour, then one helper for each hour.
    rows = [
        LinearConstraint(np.c_[sums, 0 * sums], low, high) for sums, low, high in limits.values()
    ]
    if rules.minimum_on_duty is None:
        cost, top = -intensity / intensity.mean(), 1.0
        rows.append(LinearConstraint(np.c_[covers, -every], 0))
    else:
        # The helper is an hour's distance from its ideal staffing, interpolated between whole
        # numbers.
        ideal = _ideal_staffing(intensity, rules)
        cost = np.ones(length)
        top = np.inf
        slope = 1 - 2 * (ideal % 1)
        rows += [
            LinearConstraint(np.c_[covers, every], ideal),
            LinearConstraint(np.c_[-covers, every], -ideal),
            LinearConstraint(
                np.c_[-slope[:, None] * covers, every], ideal % 1 - slope * np.floor(ideal)
            ),
        ]
    found = milp(
        np.r_[np.zeros(length), cost], constraints=rows, integrality=np.repeat([1, 0], length),
        bounds=Bounds(0, np.repeat([rules.shifts, top], length)), options={"mip_rel_gap": 0},
    )  # fmt: skip
    if found.x is None:
        raise InputError(
            f"No plan meets all of these: {'; '.join(_clash(limits))}. Loosen one of them."
        )
    starts = np.repeat(np.arange(length), found.x[:length].round().astype(int))
    return tuple(Shift(int(start), rules.shift_hours) for start in starts)


def _ideal_staffing(intensity: FloatArray, rules: ShiftRules) -> FloatArray:
    """In proportion to the intensity, except where that would fall below the minimum."""
    floor = rules.minimum_on_duty or 0
    hours = rules.shifts * rules.shift_hours
    ideal = intensity / intensity.sum() * hours
    for _ in range(200):
        ideal *= hours / np.maximum(ideal, floor).sum()
    return np.maximum(ideal, floor)


def _clash(limits: dict[str, tuple[FloatArray, float, float]]) -> list[str]:
    """Drop every rule without which the rest still cannot be met."""
    size, clashing = next(iter(limits.values()))[0].shape[1], list(limits)
    for name in limits:
        rest = [LinearConstraint(*limits[other]) for other in clashing if other != name]
        if rest and milp(np.zeros(size), constraints=rest, integrality=np.ones(size)).x is None:
            clashing.remove(name)
    return clashing
