"""Each fault put into simulated and real records: is it found, and does the brief stay true?"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
import pandas as pd

from benchmarks.measure import REAL_DATA
from engine.brief import compare_spans, find_alerts
from engine.datasets import Incidents
from engine.inputs import ReadOptions, Source, read
from engine.observed.faults import RULE_OF

Rows: TypeAlias = pd.DataFrame
Random = np.random.Generator
DAY = pd.Timedelta(days=1)
HOURLY = 1 + 0.7 * np.cos(2 * np.pi * (np.arange(24) - 18) / 24)
OFFENCES = {"Theft": 0.5, "Burglary": 0.3, "Robbery": 0.2}
# Incidents a day, days and areas.
CLEAN = ((0.1, 3650, 3), (1, 730, 6), (8, 364, 40), (30, 182, 6), (200, 30, 20))
UNDONE = dict.fromkeys(RULE_OF.values(), "ignore")


def simulated(
    rng: Random, a_day: float = 30, days: int = 364, areas: int = 6, rough: bool = False
) -> Rows:
    """A `rough` record has a season, busy weekends, uneven areas and days that scatter."""
    day = np.arange(days)
    rate, sizes = np.full(days, float(a_day)), np.ones(areas)
    if rough:
        rate *= (1 + 0.3 * np.sin(2 * np.pi * (day / 365 + rng.random()))) * (
            1 + 0.3 * (day % 7 > 4)
        )
        rate, sizes = rate * rng.gamma(40, 1 / 40, days), rng.gamma(1.5, size=areas)
    day = np.repeat(day, rng.poisson(rate))
    hour = rng.choice(24, len(day), p=HOURLY / HOURLY.sum()) + rng.random(len(day))
    return pd.DataFrame(
        {
            "occurred": pd.Timestamp("2024-01-01") + pd.to_timedelta(24 * day + hour, "h"),
            "zone": rng.choice(
                [f"Zone {i + 1}" for i in range(areas)], len(day), p=sizes / sizes.sum()
            ),
            "offence": rng.choice(list(OFFENCES), len(day), p=list(OFFENCES.values())),
        }
    ).sort_values("occurred", ignore_index=True)


def real_records() -> list[Rows]:
    atlanta = pd.read_csv(REAL_DATA / "police/atlanta_2021_jan_aug.csv", dtype=str)
    when = pd.to_datetime(
        atlanta["occur_date"] + " " + atlanta["occur_time"],
        format="%m/%d/%Y %H:%M",
        errors="coerce",
    )
    atlanta = pd.DataFrame(
        {"occurred": when, "zone": atlanta["zone"], "offence": atlanta["UC2_Literal"]}
    )
    chicago, minneapolis = (
        pd.read_csv(REAL_DATA / f"places/{name}.csv.gz", dtype=str)
        for name in ("chicago_assaults", "minneapolis_crime")
    )
    chicago = chicago.assign(occurred=pd.to_datetime(chicago["date"]), zone=chicago["district"])
    minneapolis = minneapolis.assign(
        occurred=pd.to_datetime(minneapolis["report_date"]), zone=minneapolis["precinct"]
    )
    return [
        rows.loc[rows["occurred"].between(first, last), ["occurred", "zone", "offence"]]
        .dropna()
        .sort_values("occurred")
        for rows, first, last in (
            (atlanta, "2021-01-01", "2021-08-01"),
            (chicago, "2010-01-01", "2020-01-01"),
            (minneapolis, "2011-06-01", "2016-06-30"),
        )
    ]


def stretch(rows: Rows, rng: Random, days: int = 182) -> Rows:
    """A random half year of a record."""
    day = rows["occurred"].dt.floor("D")
    first = day.min() + rng.integers((day.max() - day.min()).days - days) * DAY
    return rows[(day >= first) & (day < first + days * DAY)].reset_index(drop=True)


def read_rows(rows: Rows, options: ReadOptions | None = None) -> Incidents:
    table = rows.copy()
    for name, column in rows.select_dtypes("datetime").items():
        unit = "D" if (column.dropna().dt.normalize() == column.dropna()).all() else "m"
        table[name] = np.char.replace(column.to_numpy(f"datetime64[{unit}]").astype(str), "NaT", "")
    text = table.assign(case_number=np.arange(len(rows)) + 100_000).to_csv(index=False)
    return read(Source("record.csv", text.encode()), options).data


def last_days(rows: Rows, days: int, until: int = 0) -> pd.Series:
    age = (rows["occurred"].max().floor("D") - rows["occurred"].dt.floor("D")).dt.days
    return (age < days) & (age >= until)


def among(rows: Rows, column: str, rng: Random, count: int = 1) -> list[str]:
    """Names drawn from the four commonest."""
    return list(rng.choice(rows[column].value_counts().index[:4], count, replace=False))


def gap(rows: Rows, rng: Random) -> Rows:
    until = int(rng.integers(1, 38))
    return rows[~last_days(rows, until + int(rng.integers(2, 19)), until)]


def leaky_gap(rows: Rows, rng: Random) -> Rows:
    return rows[~last_days(rows, 48, 30) | (rng.random(len(rows)) < 0.04)]


def gap_in(column: str) -> Callable[[Rows, Random], Rows]:
    def inject(rows: Rows, rng: Random) -> Rows:
        until = int(rng.integers(0, 35))
        return rows[
            ~(last_days(rows, until + 21, until) & rows[column].isin(among(rows, column, rng)))
        ]

    return inject


def part_day(rows: Rows, rng: Random) -> Rows:
    last = rows.index[last_days(rows, 1)]
    return rows.drop(last[max(1, len(last) // 6) :])


def bulk(rows: Rows, rng: Random) -> Rows:
    batch = rows.sample(int(last_days(rows, 5).sum()), random_state=rng)
    day = rows["occurred"].max().floor("D") - int(rng.integers(1, 28)) * DAY
    return pd.concat([rows, batch.assign(occurred=day)])


def renamed(column: str, count: int) -> Callable[[Rows, Random], Rows]:
    def inject(rows: Rows, rng: Random) -> Rows:
        old = rows[column].isin(among(rows, column, rng, count))
        changed = old & last_days(rows, int(rng.integers(14, 50)))
        return rows.assign(**{column: rows[column].mask(changed, "Eastside")})

    return inject


def absorbed(rows: Rows, rng: Random) -> Rows:
    old, lasting = among(rows, "zone", rng, 2)
    return rows.assign(zone=rows["zone"].mask((rows["zone"] == old) & last_days(rows, 42), lasting))


def new_area(rows: Rows, rng: Random) -> Rows:
    return rows[~rows["zone"].isin(among(rows, "zone", rng)) | last_days(rows, 35)]


def left_blank(rows: Rows, rng: Random) -> Rows:
    chance = np.where(last_days(rows, int(rng.integers(14, 50))), 0.2, 0.02)
    return rows.assign(zone=rows["zone"].mask(rng.random(len(rows)) < chance))


def row_limit(rows: Rows, rng: Random) -> Rows:
    return rows.sort_values(["zone", "occurred"]).head(2000)


def late_reports(dated: float) -> Callable[[Rows, Random], Rows]:
    """Reports take three days on average. A share `dated` have a date, and none has a time."""

    def inject(rows: Rows, rng: Random) -> Rows:
        reported = (
            rows["occurred"] + pd.to_timedelta(rng.exponential(3, len(rows)), "D")
        ).dt.floor("D")
        shown = {"reported": reported.where(rng.random(len(rows)) < dated)} if dated else {}
        return rows.assign(**shown)[reported <= rows["occurred"].max()]

    return inject


@dataclass(frozen=True)
class Injection:
    kinds: tuple[str, ...]
    inject: Callable[[Rows, Random], Rows]


INJECTIONS = {
    "2 to 18 days missing": Injection(("gap",), gap),
    "18 days, 96% missing": Injection(("gap",), leaky_gap),
    "One area missing for 3 weeks": Injection(("gap",), gap_in("zone")),
    "One offence missing for 3 weeks": Injection(("gap",), gap_in("offence")),
    "A sixth of the last day": Injection(("part-day",), part_day),
    "5 days' worth added on one date": Injection(("bulk",), bulk),
    "An area renamed": Injection(("renamed",), renamed("zone", 1)),
    "An offence renamed": Injection(("renamed",), renamed("offence", 1)),
    "Two areas under a new name": Injection(("merged",), renamed("zone", 2)),
    "An area taken into another": Injection(("merged",), absorbed),
    "A new area": Injection(("new",), new_area),
    "Blank areas from 2% to 20%": Injection(("unassigned",), left_blank),
    "Sorted by area, cut at 2,000 rows": Injection(("truncated",), row_limit),
    "Late reports, dates with no time": Injection(("late-reports",), late_reports(1)),
    "Late reports, 60% of dates blank": Injection(("late-reports",), late_reports(0.4)),
    "Late reports, no dates": Injection(("late-reports", "gap", "part-day"), late_reports(0)),
}


def claims(incidents: Incidents) -> set[tuple[str, str]]:
    """What a brief asserts: its alerts, and the total's clear rises and falls."""
    said = {("alert", alert.area) for alert in find_alerts(incidents).alerts}
    details = incidents.details.drop(columns="area", errors="ignore")
    whole = replace(incidents, details=details)
    for change in compare_spans(whole)[:2]:
        if change.before and change.before.ratio.lower[0] > 1:
            said.add(("up", change.span))
        if change.before and change.before.ratio.upper[0] < 1 and not change.provisional:
            said.add(("down", change.span))
    return said


def trial(
    rows: Rows, truth: set[tuple[str, str]], injection: Injection, rng: Random
) -> tuple[bool, bool, bool]:
    """Whether the fault is found; whether a claim that the sound record lacks appears, and would
    with every rule undone."""
    damaged = injection.inject(rows, rng)
    treated, undone = (read_rows(damaged, ReadOptions(rules=rules)) for rules in ({}, UNDONE))
    found = any(fault.kind in injection.kinds for fault in treated.faults)
    # An area that was high on the sound record still is under its new name.
    alerted = any(kind == "alert" for kind, _ in truth)
    false = [
        any(not (alerted and kind == "alert") for kind, _ in claims(each) - truth)
        for each in (treated, undone)
    ]
    return found, false[0], false[1]


def clean_share(records: list[Rows]) -> float:
    """The share of records in which any fault is found."""
    return float(np.mean([bool(read_rows(rows).faults) for rows in records]))


def main(seeds: int = 10) -> None:
    real = real_records() if REAL_DATA.is_dir() else []
    families = [[simulated(np.random.default_rng(seed), days=182) for seed in range(seeds)]]
    if real:
        rngs = map(np.random.default_rng, range(seeds))
        families.append([stretch(real[i % len(real)], rng) for i, rng in enumerate(rngs)])
    truths = [[claims(read_rows(rows)) for rows in family] for family in families]
    columns = "found | False claim | If undone |"
    print(f"| Fault | Simulated: {columns} Real: {columns}")
    for name, injection in INJECTIONS.items():
        cells = []
        for family, truth in zip(families, truths, strict=True):
            rng = np.random.default_rng(1)
            results = [trial(*each, injection, rng) for each in zip(family, truth, strict=True)]
            cells += [f"{share:.0%}" for share in np.mean(results, axis=0)]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
    rng = np.random.default_rng(2)
    for rough in (False, True):
        sizes = [size for size in CLEAN for _ in range(2 * seeds)]
        share = clean_share(
            [simulated(rng, a_day, days, areas, rough) for a_day, days, areas in sizes]
        )
        print(
            f"Any fault in {len(sizes)} {'rough' if rough else 'steady'} clean records: {share:.1%}"
        )
    if real:
        share = clean_share([stretch(rows, rng) for rows in real for _ in range(seeds)])
        print(f"Any fault in {len(real) * seeds} real half years, as published: {share:.1%}")
