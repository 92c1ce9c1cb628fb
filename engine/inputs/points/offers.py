"""Which coordinate systems would put a file's points in a chosen state or country."""

import sqlite3
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from engine.datasets.states import state_names
from engine.errors import InputError, check_choice
from engine.inputs.points.plausible import METRES_IN_A_DEGREE
from engine.inputs.points.systems import within

Box = tuple[float, float, float, float]
# EPSG numbers its countries' extents in one run.
FIRST_COUNTRY, LAST_COUNTRY = 1024, 1261
SAME_PLACE_METRES = 30.0
SPELT_OUT = {"UK": "United Kingdom", "UAE": "United Arab Emirates", "USA": "United States"}


@dataclass(frozen=True)
class SystemOffer:
    """A system, and where it puts the middle of the points. `alike` put it in the same place."""

    code: str
    name: str
    unit: str
    longitude: float
    latitude: float
    alike: tuple[str, ...] = ()


@cache
def _extents() -> dict[str, Box]:
    from pyproj import datadir

    path = Path(datadir.get_data_dir()) / "proj.db"
    with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as database:
        rows = database.execute(
            "SELECT CAST(code AS INTEGER), name, west_lon, south_lat, east_lon, north_lat "
            "FROM extent WHERE auth_name = 'EPSG' AND NOT deprecated ORDER BY name"
        ).fetchall()
    named = {row[1]: row[2:] for row in rows}
    states = {
        f"{name} (US)": named[extent]
        for name in state_names().values()
        for extent in (f"USA - {name} - onshore", f"USA - {name}")
        if extent in named
    }
    # The District has no extent of its own, and is mapped in Maryland's systems.
    states.setdefault("District of Columbia (US)", (-77.12, 38.79, -76.9, 39.0))
    countries = {}
    for code, name, *box in rows:
        if FIRST_COUNTRY <= code <= LAST_COUNTRY:
            plain = name.removeprefix("China - ").partition(" - ")[0]
            countries[SPELT_OUT.get(plain, plain)] = named.get(f"{plain} - onshore", tuple(box))
    return dict(sorted(states.items())) | dict(sorted(countries.items()))


def regions() -> list[str]:
    """The US states, then the countries."""
    return list(_extents())


def offer_systems(x: float, y: float, region: str) -> list[SystemOffer]:
    """Systems that put a point both in `region` and in their own area, the most local first.

    Systems that agree to within a few doors are one offer. Nothing is fetched.
    """
    import pyproj
    from pyproj.database import query_crs_info

    pyproj.network.set_network_enabled(False)
    region = region if region in _extents() else f"{region} (US)"
    check_choice(region, _extents(), "state or country")
    if not np.isfinite([x, y]).all():
        raise InputError("There is no usable point to place. Check the x and y columns.")
    box = _extents()[region]
    found = []
    for about in query_crs_info(
        pj_types=pyproj.enums.PJType.PROJECTED_CRS, area_of_interest=pyproj.aoi.AreaOfInterest(*box)
    ):
        if about.auth_name not in ("EPSG", "ESRI") or not about.area_of_use:
            continue
        area = about.area_of_use.bounds
        size = ((area[2] - area[0]) % 360 or 360) * (area[3] - area[1])
        # Of the hundreds of projections of the world, exports use only that of web maps.
        if size > 9000 and about.code != "3857":
            continue
        try:
            system = pyproj.CRS.from_authority(about.auth_name, about.code)
            longitude, latitude = pyproj.Proj(system)(x, y, inverse=True)
        except pyproj.exceptions.ProjError:
            continue
        if within(box, longitude, latitude) and within(area, longitude, latitude, 0.25):
            code, unit = f"{about.auth_name}:{about.code}", system.axis_info[0].unit_name
            offer = SystemOffer(code, about.name.replace("_", " "), unit, longitude, latitude)
            found.append((_rank(offer, about.area_of_use.name or "", region, size), offer))
    # A region's box takes in some of its neighbours, whose own systems are only a last resort.
    found = [pair for pair in found if not pair[0][0] or pair[1].code == "EPSG:3857"] or found
    return _grouped([offer for _, offer in sorted(found, key=lambda pair: pair[0])])


def _rank(offer: SystemOffer, area: str, region: str, size: float) -> tuple:
    at_home = region.removesuffix(" (US)") in area
    superseded = any(datum in offer.name for datum in ("NAD27", "1927", "WGS 72", "ED50", "AGD"))
    return not at_home, superseded, offer.code[:4] != "EPSG", round(size), len(offer.name)


def _grouped(offers: list[SystemOffer]) -> list[SystemOffer]:
    groups: list[list[SystemOffer]] = []
    for offer in offers:
        for group in groups:
            apart = np.hypot(
                offer.longitude - group[0].longitude, offer.latitude - group[0].latitude
            )
            if apart * METRES_IN_A_DEGREE < SAME_PLACE_METRES:
                group.append(offer)
                break
        else:
            groups.append([offer])
    return [replace(first, alike=tuple(other.code for other in rest)) for first, *rest in groups]
