"""From one vintage to standardised series that are free of season, trend and lead."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from engine.arrays import BoolArray, FloatArray, TimeArray
from engine.datasets import Indicators
from engine.errors import InputError
from engine.nowcast.settings import NowcastSettings, Treatment
from engine.nowcast.unfinished import ALONE, TOGETHER, shortfall

FEWEST_TARGET_MONTHS, FEWEST_SHARED_MONTHS, FEWEST_SHARED_QUARTERS = 36, 12, 8
_ADJUSTED = re.compile(r"([ _(]+(sa|det|adj|adjusted|detrended)\)?)+")
USUAL_INDICATORS, MOST_INDICATORS = 8, 20
SEASON_P, SEASON_SHARE, SAME = 1e-3, 0.25, 0.98


@dataclass(frozen=True, eq=False)
class Panel:
    """`values` (months, series) are standardised, target first, and run on to the horizon.

    The target in its own units is `offset` + `scale` × its standardised value, month by month.
    """

    months: TimeArray
    names: tuple[str, ...]
    values: FloatArray
    quarterly: BoolArray
    offset: FloatArray
    scale: FloatArray
    treatments: dict[str, Treatment]
    warnings: tuple[str, ...]

    def in_units(self, standardised: FloatArray) -> FloatArray:
        return self.offset + self.scale * standardised


def correlation(first: FloatArray, second: FloatArray) -> float:
    both = np.isfinite(first + second)
    if both.sum() < 4 or not (first[both].std() > 0 and second[both].std() > 0):
        return 0.0
    return float(np.corrcoef(first[both], second[both])[0, 1])


def lagged(values: FloatArray, lag: int) -> FloatArray:
    return np.r_[np.full(lag, np.nan), values][: len(values)]


def _season(
    values: FloatArray, month: np.ndarray, wanted: bool | None
) -> tuple[FloatArray, FloatArray] | None:
    """Each month's shift and factor, around a centred yearly mean. Positive series get a factor."""
    trend = (
        pd.Series(values)
        .interpolate(limit=2, limit_area="inside")
        .rolling(12)
        .mean()
        .rolling(2)
        .mean()
        .shift(-6)
        .to_numpy()
    )
    positive = np.nanmin(values) > 0
    swing = values / trend - 1 if positive else values - trend
    known = np.isfinite(swing)
    sizes = np.bincount(month[known], minlength=12)
    if wanted is False or known.sum() < 8 or sizes[sizes > 0].min() < 2:
        return None
    means = np.bincount(month[known], swing[known], 12) / np.maximum(sizes, 1)
    means -= means[sizes > 0].mean()
    between = sizes @ means**2
    within = ((swing - means[month])[known] ** 2).sum() + 1e-30
    groups = np.count_nonzero(sizes)
    p_value = fdtrc(
        groups - 1, known.sum() - groups, between / (groups - 1) / within * (known.sum() - groups)
    )
    if wanted is None and (p_value > SEASON_P or between < SEASON_SHARE * (between + within)):
        return None
    return (
        (0 * means[month], 1 + means[month]) if positive else (means[month], 1 + 0 * means[month])
    )


def _line(values: FloatArray) -> FloatArray:
    time, known = np.arange(len(values)), np.isfinite(values)
    return np.polyval(np.polyfit(time[known], values[known], 1), time).astype(float)


def _treated(
    values: FloatArray, month: np.ndarray, treatment: Treatment, target: FloatArray | None
) -> tuple[FloatArray, FloatArray, FloatArray, Treatment]:
    """The standardised series, its offset and scale, and what was done."""
    season = _season(values, month, treatment.seasonal)
    shift, factor = season or (np.zeros(len(values)), np.ones(len(values)))
    adjusted = (values - shift) / factor
    line, detrend = _line(adjusted), treatment.detrend
    if detrend is None:
        # Only a strong trend that the target does not share.
        detrend = target is not None and correlation(adjusted, line) ** 2 > 0.5
        detrend = (
            detrend
            and target is not None
            and abs(correlation(adjusted - line, target))
            > abs(correlation(adjusted, target)) + 0.05
        )
    centre = line if detrend else np.full(len(values), np.nanmean(adjusted))
    spread = float(np.nanstd(adjusted - centre, ddof=1)) or 1.0
    done = replace(treatment, seasonal=season is not None, detrend=bool(detrend))
    return (
        lagged((adjusted - centre) / spread, treatment.lag),
        shift + factor * centre,
        factor * spread,
        done,
    )


def _fault(values: FloatArray, target: FloatArray, quarterly: bool) -> str | None:
    if np.isnan(values).all():
        return "it is empty"
    if np.nanmax(values) == np.nanmin(values):
        return "it is constant"
    shared = np.isfinite(values + target).sum()
    fewest = FEWEST_SHARED_QUARTERS if quarterly else FEWEST_SHARED_MONTHS
    return (
        f"it overlaps the target too briefly ({shared} values, and {fewest} are needed)"
        if shared < fewest
        else None
    )


def _blank_unfinished(
    raw: dict[str, FloatArray], months: TimeArray, settings: NowcastSettings
) -> dict[str, str]:
    """Take out each latest value that looks like part of a month, and say so."""
    month, judged = months.astype(np.int64) % 12, {}
    for name, values in raw.items():
        rows, treatment = np.flatnonzero(np.isfinite(values)), settings.treatments[name]
        if len(rows) > 1 and treatment.unfinished is not False:
            earlier = np.where(np.arange(len(values)) < rows[-1], values, np.nan)
            season = _season(earlier, month, treatment.seasonal)
            factor = season[1] if season else np.ones(len(month))
            judged[name] = rows[-1], *shortfall(values, factor, name == settings.target)
    cut = {row for row, _, unusual in judged.values() if unusual > ALONE}
    said = {}
    for name, (row, share, unusual) in judged.items():
        if settings.treatments[name].unfinished:
            said[name] = f'"{name}" for {months[row].item():%B %Y} is left out as unfinished.'
        elif unusual > (TOGETHER if row in cut else ALONE):
            said[name] = (
                f'"{name}" for {months[row].item():%B %Y} is only {share:.0%} of its recent level, '
                "so it is left out as unfinished. If the fall is real, set that series' "
                '"unfinished" to no.'
            )
        if name in said:
            raw[name][row] = np.nan
    return said


def prepare(known: Indicators, settings: NowcastSettings, most: int = USUAL_INDICATORS) -> Panel:
    """`known` is a vintage, so nothing later can reach an adjustment."""
    target = str(settings.target)
    months = known.months[0] + np.arange(len(known) + settings.horizon)
    raw = dict(
        zip(
            known.names,
            np.pad(known.values, ((0, settings.horizon), (0, 0)), constant_values=np.nan).T,
            strict=True,
        )
    )
    month = months.astype(np.int64) % 12
    unfinished = _blank_unfinished(raw, months, settings)
    published = np.isfinite(raw[target]).sum()
    if (
        published < FEWEST_TARGET_MONTHS
        or known.is_quarterly(target)
        or _fault(raw[target], raw[target], False)
    ):
        raise InputError(
            f"The target needs at least {FEWEST_TARGET_MONTHS} monthly values that vary, and "
            f'"{target}" has '
            f"{published} by {settings.as_of}. Choose another target, or a later month."
        )
    first, offset, scale, done = _treated(
        raw[target], month, replace(settings.treatments[target], lag=0), None
    )
    series, treatments, dropped = {target: first}, {target: done}, {}
    wanted = [
        name for name in (known.names if settings.use is None else settings.use) if name != target
    ]
    # Of two copies of a series, the one that runs later is kept.
    for name in sorted(
        wanted, key=lambda each: -np.flatnonzero(np.isfinite(raw[each])).max(initial=0)
    ):
        if not (
            fault := _fault(
                lagged(raw[name], settings.treatments[name].lag), first, known.is_quarterly(name)
            )
        ):
            values, *_, done = _treated(raw[name], month, settings.treatments[name], first)
            fault = _duplicate(name, values, series, raw)
        if fault:
            dropped[name] = fault
        else:
            series[name], treatments[name] = values, done
    warnings = [f'"{name}" was dropped: {fault}.' for name, fault in dropped.items()]
    warnings += [said for name, said in unfinished.items() if name in series]
    if len(series) == 1:
        raise InputError(
            " ".join(
                [
                    f'There is no usable indicator for "{target}".',
                    *warnings,
                    "Add a series that is published sooner.",
                ]
            )
        )
    closest = sorted(list(series)[1:], key=lambda name: -abs(correlation(series[name], first)))
    if left := closest[most if settings.use is None else MOST_INDICATORS :]:
        warnings.append(
            f"Only the indicators closest to the target are used. Left out: {', '.join(left)}."
        )
    names = (target, *(name for name in wanted if name in series and name not in left))
    values = np.column_stack([series[name] for name in names])
    quarterly = np.array([known.is_quarterly(name) for name in names])
    return Panel(
        months,
        names,
        values,
        quarterly,
        offset,
        scale,
        {name: treatments[name] for name in names},
        tuple(warnings),
    )


def _duplicate(
    name: str, values: FloatArray, kept: dict[str, FloatArray], raw: dict[str, FloatArray]
) -> str | None:
    """Judged on month-to-month changes, since two smooth series can be close without being one."""
    for other, theirs in kept.items():
        same = (
            abs(correlation(np.diff(values), np.diff(theirs))) > SAME
            or abs(correlation(raw[name], raw[other])) > 0.99999
        )
        # "deaths" and "deaths_sa" are one series before and after someone's adjustment.
        short, long = sorted((name.casefold(), other.casefold()), key=len)
        same |= (
            bool(_ADJUSTED.fullmatch(long.removeprefix(short)))
            and correlation(values, theirs) > 0.3
        )
        # A near copy of the target that comes out sooner is the best indicator there can be.
        sooner = (
            other == next(iter(kept))
            and np.flatnonzero(np.isfinite(values))[-1] > np.flatnonzero(np.isfinite(theirs))[-1]
        )
        if same and not sooner:
            return f'it duplicates "{other}"'
    return None
