"""One simulated city, which tests export under any headers and in any spelling."""

import numpy as np
import pandas as pd

from tests.tables import read_text

HOURLY = np.array([5, 4, 3, 2, 1, 1, 2, 3, 4, 5, 5, 6, 7, 6, 6, 7, 7, 8, 8, 8, 8, 7, 7, 6])
OFFENCES = ["Theft", "Burglary", "Assault", "Robbery", "Vandalism"]
US = "%m/%d/%Y %H:%M"


def simulate(seed=0, rows=240, days=120):
    """Incidents with every moment of their lives. `start` and `end` are remembered times."""
    rng = np.random.default_rng(seed)

    def later(mean_minutes):
        return pd.to_timedelta(np.ceil(rng.exponential(60 * mean_minutes, rows)) + 60, "s")

    minute = np.where(
        rng.random(rows) < 0.5, 30 * rng.integers(2, size=rows), rng.integers(60, size=rows)
    )
    hour = rng.choice(24, rows, p=HOURLY / HOURLY.sum())
    minutes = np.sort(1440 * rng.integers(days, size=rows) + 60 * hour + minute)
    city = pd.DataFrame({"start": pd.Timestamp("2025-01-01") + pd.to_timedelta(minutes, "min")})
    city["end"] = (city.start + later(300)).dt.ceil("30min")
    city["report"] = (city.end + later(1500)).dt.ceil("min")
    city["call"] = city.start + later(2)
    city["sent"] = city.call + later(5)
    city["arrived"] = city.sent + later(8)
    city["closed"] = city.arrived + later(50)
    city["edited"] = city.report + later(9000)
    city["born"] = pd.Timestamp("1960-01-01") + pd.to_timedelta(rng.integers(15000, size=rows), "D")
    city["loaded"] = pd.Timestamp("2025-01-01")
    city["utc"] = city.start + pd.to_timedelta(np.where(city.start < "2025-03-09", 5, 4), "h")
    city["midnight"] = city.utc - (city.start - city.start.dt.floor("D"))
    city["case"] = [f"25-{number:06}" for number in range(rows)]
    city["row"] = 700_000 + np.arange(rows)
    city["offence"] = rng.choice(OFFENCES, rows)
    city["beat"] = rng.integers(101, 113, rows)
    city["district"] = "D" + (city.beat % 3).astype(str)
    city["ward"] = rng.integers(1, 9, rows)
    city["number"] = 100 * rng.integers(1, 40, rows)
    city["street"] = [f"{name} ST" for name in rng.choice(["ELM", "OAK", "MAIN", "LAKE"], rows)]
    city["address"] = city.number.astype(str) + " " + city.street
    city["weapon"] = rng.choice(["Assault rifle", "Other weapon", "Hands"], rows)
    return city


def export(city, layout):
    """`layout` is like "Header=start:%H%M | Other=case". Braces format a row: "{start:%d}"."""
    columns = {}
    for item in layout.split("|"):
        header, source = item.strip().split("=")
        name, _, spelling = source.partition(":")
        if "{" in source:
            columns[header] = [source.format(**row) for row in city.to_dict("records")]
        elif city[name].dtype.kind == "M":
            columns[header] = city[name].dt.strftime(spelling or "%Y-%m-%d %H:%M:%S")
        else:
            columns[header] = city[name]
    return pd.DataFrame(columns, index=city.index)


def read_export(city, layout, **options):
    return read_text(export(city, layout).to_csv(index=False), **options)


def same_times(found, truth):
    """Whether two sets of moments are the same, to the minute."""
    found, truth = (np.sort(np.asarray(times).astype("datetime64[m]")) for times in (found, truth))
    return np.array_equal(found, truth)
