"""Near repeats in real cities, with the zones' backtest beside hot spots of the same area."""

from benchmarks.measure import REAL_DATA
from engine.inputs import ReadOptions, read
from engine.repeats import RepeatSettings, find_repeats

SERIES = {
    "Minneapolis home burglary": (
        "places/minneapolis_crime.csv.gz",
        "offence=Burglary Of Dwelling",
    ),
    "Portland burglary": ("places/portland_calls.csv.gz", "offence=burglary"),
    "Portland vehicle theft": ("places/portland_calls.csv.gz", "offence=motor vehicle theft"),
    "Atlanta theft from vehicles": (
        "police/atlanta_2021_jan_aug.csv",
        "offence=LARCENY-FROM VEHICLE",
    ),
    "New York shootings": ("places/new_york_shootings.csv.gz", ""),
    "Gun Violence Archive": ("counts/gva_2013_2026.csv", ""),
    "Mother Jones": ("counts/mother_jones_1982_2025.csv", "fatalities>=4"),
}


def main() -> None:
    for name, (file, where) in SERIES.items():
        crs = "EPSG:2913" if "portland" in file else None
        incidents = read(
            REAL_DATA / file, ReadOptions(where=(where,) if where else (), crs=crs)
        ).data
        found = find_repeats(incidents, RepeatSettings(permutations=499))
        print(f"{name}, {len(incidents):,} incidents: {found.triggered}")
        if found.near:
            print(f"  {found.near.pattern}; {len(found.chains)} live chains")
            if test := found.near.zones.backtest:
                print(
                    f"  Of {test.incidents.sum():,}, zones caught {test.zones.sum():,} and "
                    f"hot spots {test.hot_spots.sum():,}, in {test.square_km.mean():.1f} km²",
                    flush=True,
                )
