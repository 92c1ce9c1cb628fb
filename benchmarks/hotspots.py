"""Hot spots on real cities: 3 km² in spots of 150 m, over each file's last four 91-day periods.

The incidents are cut off at each origin, and the next period's incidents are counted inside the
spots' polygons. The baselines are worked out here, apart from the engine's own.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np
import pandas as pd

from benchmarks.measure import REAL_DATA
from engine.datasets import Incidents
from engine.geography import locate
from engine.geography.boundaries import holding
from engine.hotspots import HotspotSettings, find_hotspots
from engine.hotspots.backtest import OURS
from engine.hotspots.history import target_of
from engine.inputs import ReadOptions, read

SETTINGS = HotspotSettings(cover=3)
CITIES: dict[str, list[tuple[str, ...]]] = {
    "places/chicago_assaults.csv.gz": [()],
    "places/minneapolis_crime.csv.gz": [
        (),
        ("Burglary Of Dwelling",),
        ("Theft From Motr Vehc",),
        ("Motor Vehicle Theft",),
    ],
    "places/new_york_shootings.csv.gz": [()],
    "places/portland_calls.csv.gz": [(), ("burglary",), ("motor vehicle theft",)],
    "police/seattle_robbery.csv": [()],
    "police/atlanta_2021_jan_aug.csv": [()],
}


@dataclass(frozen=True)
class Period:
    incidents: int
    caught: int
    expected: float
    within: float
    baselines: tuple[float, ...]
    switched: bool


def grid_hits(past: pd.Series, later: pd.Series, cells: float) -> float:
    """Later incidents in the cells with most past ones. Tied cells share the places left."""
    counts = past.value_counts()
    tied = later.value_counts().reindex(counts.index, fill_value=0).groupby(-counts.to_numpy())
    return float(np.interp(cells, np.r_[0, tied.size().cumsum()], np.r_[0, tied.sum().cumsum()]))


def periods(incidents: Incidents, settings: HotspotSettings, count: int = 4) -> Iterator[Period]:
    points = locate(incidents)
    target = target_of(incidents, settings.offences) & points.located
    cell = pd.Series(points.x // settings.width * 1e6 + points.y // settings.width)
    for back in range(1, min(count, incidents.days // settings.horizon - 1) + 1):
        last = incidents.last_day - timedelta(back * settings.horizon)
        age = (np.datetime64(last) - incidents.start.astype("datetime64[D]")).astype(np.int64)
        found = find_hotspots(replace(incidents.part(age >= 0), last_day=last), settings)
        later = target & (age < 0) & (age >= -settings.horizon)
        there = locate(incidents.part(later), found.plane)
        spot = holding(found.in_metres(), there.x, there.y)
        came = np.bincount(spot[spot >= 0], minlength=len(found.spots))
        held = [s.lower <= n <= s.upper for s, n in zip(found.spots, came, strict=True)]
        cells = (settings.cover or found.area_km2) / settings.square_km2
        usual = tuple(
            grid_hits(cell[target & (age >= 0) & (age < days)], cell[later], cells)
            for days in (28, 365, np.inf)
        )
        switched = found.backtest.method != OURS
        yield Period(later.sum(), came.sum(), found.expected, float(np.mean(held)), usual, switched)


def main() -> None:
    rows = {}
    for name, targets in CITIES.items():
        options = ReadOptions(crs="EPSG:2913" if "portland" in name else None)
        incidents = read(REAL_DATA / name, options).data
        for offences in targets:
            tried = pd.DataFrame(periods(incidents, replace(SETTINGS, offences=offences)))
            best = np.sum(tried["baselines"].tolist(), axis=0).max()
            error = tried["expected"] / tried["caught"] - 1
            rows[f"{name.split('/')[1].split('_')[0]} {''.join(offences)}"] = {
                "hit rate": tried["caught"].sum() / tried["incidents"].sum(),
                "best counts": best / tried["incidents"].sum(),
                "ratio": tried["caught"].sum() / best,
                "expected / came": tried["expected"].sum() / tried["caught"].sum(),
                "mean |error|": error.abs().mean(),
                "in interval": tried["within"].mean(),
                "baseline used": tried["switched"].mean(),
            }
    table = pd.DataFrame(rows).T
    table.loc["mean"] = table.mean()
    print(table.round(3).to_string())
