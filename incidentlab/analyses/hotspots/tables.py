"""Hot spots as tables and JSON."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from engine.hotspots import Hotspots, Visit
from engine.hotspots.hours import UNKNOWN
from engine.hotspots.names import readable
from engine.patrol.hours import DAY_NAMES
from incidentlab.analyses.hotspots import words

HINTS = {
    "Expected": "Incidents expected in the spot over the days ahead.",
    "Likely": "The count should fall in this range 19 times in 20.",
    "Status": "Against the rest of the city: persistent, new, growing or fading.",
    "Share stacked": "The part of its incidents at an address that holds unusually many.",
}


def short_list(found: Hotspots) -> pd.DataFrame:
    table = spots_table(found)[["Rank", "Spot", "Expected", "Status"]]
    if found.timing != UNKNOWN:
        table.insert(3, "Busiest", [words.busiest(spot, found.timing) for spot in found.spots])
    return table


def spots_table(found: Hotspots) -> pd.DataFrame:
    rows = [
        {
            "Rank": spot.rank,
            "Spot": spot.name,
            "Expected": round(spot.expected, 2),
            "Likely": f"{spot.lower:,} to {spot.upper:,}",
            "Busiest days": words.busiest_days(spot, found.timing),
            "Busiest hours": words.busiest_hours(spot, found.timing),
            "Status": spot.status,
            "Main offence": readable(next(iter(spot.offences), "")),
            "Area": spot.area,
            "Size (km²)": spot.area_km2,
            f"Last {found.past_days} days": spot.past,
            "Share stacked": spot.stacked,
        }
        for spot in found.spots
    ]
    table = pd.DataFrame(rows)
    if found.plane:
        table["Longitude"], table["Latitude"] = np.char.mod("%.4f", centres(found).T)
    return table.loc[:, (table != "").any()]


def middles(found: Hotspots) -> np.ndarray:
    """A point in each spot, in metres, shape (spots, 2)."""
    import shapely

    shapes = found.in_metres()
    centroids = shapely.centroid(shapes)
    inside = shapely.contains(shapes, centroids)
    return shapely.get_coordinates(np.where(inside, centroids, shapely.point_on_surface(shapes)))


def centres(found: Hotspots) -> np.ndarray:
    """The same as longitude and latitude."""
    assert found.plane
    return np.column_stack(found.plane.to_degrees(*middles(found).T))


def visits_table(found: Hotspots, visits: Sequence[Visit], minutes: int) -> pd.DataFrame:
    def clock(minute: int) -> str:
        return f"{minute // 60 % 24:02}:{minute % 60:02}"

    rows = [
        {"Day": DAY_NAMES[visit.day]}
        | (
            {}
            if visit.minute is None
            else {"From": clock(visit.minute), "To": clock(visit.minute + minutes)}
        )
        | {"Rank": visit.rank, "Spot": words.full_name(found.spots[visit.rank - 1])}
        for visit in visits
    ]
    return pd.DataFrame(rows)


def periods_table(found: Hotspots) -> pd.DataFrame:
    test = found.backtest
    before = test.days * np.round((test.origins[-1] - test.origins) / test.days + 1)
    columns = {
        "From": [(found.first_day - timedelta(days)).isoformat() for days in before],
        "Incidents": test.incidents,
        "Expected in the spots": test.expected.round().astype(int),
    }
    caught = {words.METHODS[name]: hits.astype(int) for name, hits in test.caught.items()}
    return pd.DataFrame(columns | caught)


def stacks_table(found: Hotspots) -> pd.DataFrame:
    rows = [(stack.name, stack.incidents, str(stack.spot or "none")) for stack in found.stacks]
    return pd.DataFrame(rows, columns=["Near", "Incidents of any offence", "In spot"])


def spot_records(found: Hotspots) -> list[dict[str, Any]]:
    """Plain values for each spot, as JSON and GIS files carry them."""
    return [
        {
            "rank": spot.rank,
            "name": spot.name,
            "area": spot.area,
            "area_km2": spot.area_km2,
            "expected": spot.expected,
            "lower": spot.lower,
            "upper": spot.upper,
            "past": spot.past,
            "status": spot.status,
            "main_offences": "; ".join(spot.offences),
            "busiest_days": words.busiest_days(spot, found.timing),
            "busiest_hours": words.busiest_hours(spot, found.timing),
            "stacked_share": spot.stacked,
        }
        for spot in found.spots
    ]


def geometries(found: Hotspots) -> list[dict[str, Any]]:
    """GeoJSON, to a centimetre."""
    import shapely

    rounded = shapely.transform(found.in_degrees(), lambda points: points.round(7))
    return [shape.__geo_interface__ for shape in rounded]


def document(found: Hotspots, visits: pd.DataFrame) -> dict[str, Any]:
    test = found.backtest
    shapes: list = geometries(found) if found.plane else [None] * len(found.spots)
    return {
        "from": found.first_day,
        "to": found.last_day,
        "area_km2": found.area_km2,
        "land_km2": found.land_km2,
        "expected": found.expected,
        "expected_share": found.expected / found.city_expected,
        "spots": [
            record | {"geometry": shape}
            for record, shape in zip(spot_records(found), shapes, strict=True)
        ],
        "backtest": {
            "method": test.method,
            "hit_rate": test.hit_rate,
            "pai": found.pai,
            "baselines": test.baselines,
            "periods": len(test.origins),
            "days": test.days,
            "incidents": test.incidents.sum(),
            "expected": test.expected.sum(),
            "came": test.came.sum(),
        },
        "stacked": [
            {"name": stack.name, "incidents": stack.incidents, "spot": stack.spot}
            for stack in found.stacks
        ],
        "visits": visits.rename(columns=str.lower).to_dict("records"),
    }
