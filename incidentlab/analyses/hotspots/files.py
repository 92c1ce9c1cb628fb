"""The spots for other GIS tools, and the visits for a calendar."""

import json
import tempfile
from collections.abc import Sequence
from datetime import UTC, datetime, time, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from engine.datasets.fingerprint import fingerprint
from engine.hotspots import Hotspots, Visit
from incidentlab.analyses.hotspots import tables, words
from incidentlab.provenance import Provenance


def _records(found: Hotspots, provenance: Provenance) -> list[dict]:
    period = {"first_day": found.first_day.isoformat(), "last_day": found.last_day.isoformat()}
    data = {"data": provenance.facts()["Data"]}
    return [record | period | data for record in tables.spot_records(found)]


def geojson(found: Hotspots, provenance: Provenance) -> bytes:
    features = [
        {"type": "Feature", "properties": record, "geometry": shape}
        for record, shape in zip(_records(found, provenance), tables.geometries(found), strict=True)
    ]
    whole = {"type": "FeatureCollection", "about": provenance.facts(), "features": features}
    return json.dumps(whole, ensure_ascii=False).encode()


def geopackage(found: Hotspots, provenance: Provenance) -> bytes:
    about = {name.replace(" ", "_"): value for name, value in provenance.facts().items()}
    # Version 1.2 opens without complaint in the older ArcGIS and QGIS that departments run.
    look = {"dataset_metadata": about, "dataset_options": {"VERSION": "1.2"}}
    return _written(found, pd.DataFrame(_records(found, provenance)), "GPKG", look)


def kml(found: Hotspots, provenance: Provenance) -> bytes:
    table = pd.DataFrame(_records(found, provenance))
    table["name"] = table["rank"].astype(str) + ". " + table["name"]
    return _written(found, table.rename(columns={"name": "Name"}), "KML", {})


def _written(found: Hotspots, table: pd.DataFrame, driver: str, options: dict) -> bytes:
    import shapely
    from pyogrio.raw import write

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"hot-spots.{driver.lower()}"
        write(
            path,
            shapely.to_wkb(found.in_degrees()),
            [_field(table[name]) for name in table],
            list(table),
            layer="hot_spots",
            driver=driver,
            geometry_type="MultiPolygon",
            promote_to_multi=True,
            crs="EPSG:4326",
            **options,
        )
        return path.read_bytes()


def _field(column: pd.Series) -> np.ndarray:
    if pd.api.types.is_numeric_dtype(column):
        return column.to_numpy(np.int32 if column.dtype.kind == "i" else float)
    return column.map(_printable).to_numpy(object)


def _printable(text: str) -> str:
    return "".join(letter for letter in text if letter.isprintable() or letter == "\n")


def calendar(
    found: Hotspots, visits: Sequence[Visit], minutes: int, provenance: Provenance
) -> bytes:
    """Weekly events in local time, until the forecast ends. No two plans share a UID."""
    from icalendar import Calendar, Event

    facts, midnight = provenance.facts(), datetime.combine(found.first_day, time())
    plan = fingerprint(facts, visits, minutes, [spot.wkt for spot in found.spots])[:32]
    simulated = " (simulated)" if provenance.reading.source.simulated else ""
    centres = tables.centres(found) if found.plane else None
    whole = Calendar(version="2.0", prodid="-//Incident Lab//Visit plan//EN")
    for number, visit in enumerate(visits, 1):
        spot, ahead = found.spots[visit.rank - 1], (visit.day - found.first_day.weekday()) % 7
        if ahead >= found.settings.horizon:
            continue
        start = midnight + timedelta(days=ahead, minutes=visit.minute or 0)
        event = Event(uid=f"{plan}-{number}@incidentlab.invalid")
        event.add("dtstamp", midnight.replace(tzinfo=UTC))
        if visit.minute is None:
            event.add("dtstart", start.date())
        else:
            event.add("dtstart", start)
            event.add("dtend", start + timedelta(minutes=minutes))
        event.add("rrule", {"freq": "weekly", "count": -((ahead - found.settings.horizon) // 7)})
        event.add("summary", _printable(f"Visit spot {spot.rank}: {spot.name}{simulated}"))
        event.add("location", _printable(words.full_name(spot)))
        if centres is not None:
            event.add("geo", tuple(centres[visit.rank - 1, ::-1].round(4).tolist()))
        about = [
            f"Stay {minutes} minutes.",
            *words.describe_spot(found, spot),
            *provenance.footer(),
        ]
        event.add("description", _printable("\n".join(about)))
        whole.add_component(event)
    return whole.to_ical()
