import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from importlib import import_module

import numpy as np

from engine import InputError
from engine.geography import has_coordinates
from engine.hotspots import (
    Hotspots,
    HotspotSettings,
    Spot,
    Visit,
    VisitSettings,
    find_hotspots,
    plan_visits,
    save_spots,
)
from engine.hotspots.history import target_of
from engine.patrol import analyse_patrol
from engine.patrol.areas import weigh_cells
from engine.patrol.hours import HOURS, busiest_hours
from engine.patrol.settings import PatrolSettings
from incidentlab.analyses.hotspots import charts, files, tables, words
from incidentlab.analyses.hotspots.options import HotspotOptions
from incidentlab.analyses.hotspots.ranking import areas_report
from incidentlab.analyses.maps import backdrop, street_names
from incidentlab.analyses.report import SURE, File, Item, Report, Row, Run, Section, Table, Text
from incidentlab.provenance import Provenance

VISITS, RECORD, LIST, BY_HOUR, FILES = (
    "Visit plan",
    "Track record",
    "All spots",
    "Map of the busiest hours",
    "Export and save",
)
NO_DEGREES = (
    "The file's x and y have no coordinate system, so the spots cannot be exported to other GIS "
    "tools. Name that system when the file is read."
)
_AREA_WORD = re.compile(
    r"beat|district|precinct|zone|ward|sector|division|tract|neighbou?rhood|psa|npu", re.I
)


def report(run: Run, options: HotspotOptions) -> Report:
    if not has_coordinates(run.reading.data):
        if options.save:
            raise InputError("Only spots can be saved, and they need incidents with coordinates.")
        return areas_report(run, _settings(run, options))
    found = hot_spots(run, options)
    visits = cache(partial(_visits, found, options))
    visits_table = lambda: tables.visits_table(found, visits(), options.visit_minutes)  # noqa: E731
    if options.save:
        if not run.store:
            raise InputError("Spots are saved in the store, so --save cannot go with --no-cache.")
        save_spots(run.store, options.save, found, run.reading.source.sha256)

    def where() -> list[Item]:
        listed = partial(tables.short_list, found)
        top = Table("top-spots", listed, "The spots", tables.HINTS, printed=(10, 5))
        return [Row([charts.spots_map(found, backdrop(run)), top]), words.CARE]

    def plan() -> list[Item]:
        events = partial(files.calendar, found, visits(), options.visit_minutes)
        return [
            words.describe_visits(found, visits(), options.visit_minutes),
            File("visits.ics", "Visits as a calendar (.ics)", events),
            Table("visits", visits_table, printed=(7, 5)),
        ]

    def record() -> list[Item]:
        return [
            charts.backtest_curve(found),
            *words.describe_test(found),
            Table("backtest-periods", partial(tables.periods_table, found), "Incidents caught"),
        ]

    def listing() -> list[Item]:
        stacks = Table("stacked", partial(tables.stacks_table, found), "Stacked addresses")
        every = Table("spots", partial(tables.spots_table, found), hints=tables.HINTS)
        return [every, stacks if found.stacks else None]

    def checks() -> list[Item]:
        denser = f"In the backtest, incidents were {found.pai:.1f} times as dense in the spots as "
        return [Text(f"{denser}on the land as a whole.", words.PAI), *words.describe_method(found)]

    sections = [
        Section("", where),
        Section(VISITS, plan),
        Section(RECORD, record),
        Section(LIST, listing),
        Section(BY_HOUR, lambda: _by_hour(run, found, options), wanted=False),
        Section(FILES, lambda: _files(run, found, options)),
        Section(SURE, checks),
    ]
    notes = (
        *found.warnings,
        *words.faults(run.reading.data, by_name=False),
        words.describe_stacks(found),
        None if found.plane else NO_DEGREES,
    )
    return Report(
        words.describe_spots(found),
        sections,
        lambda: tables.document(found, visits_table()),
        list(filter(None, notes)),
    )


def hot_spots(run: Run, options: HotspotOptions | None = None) -> Hotspots:
    """The fit, for other reports too. Street lines name the spots where the file has no address."""
    found = run.fitted(find_hotspots, run.reading.data, _settings(run, options or HotspotOptions()))
    streets = None if "address" in run.reading.data.details else street_names(run)
    return found.named_after(streets.shapes, streets.names) if streets else found


def spot_details(run: Run, found: Hotspots, spot: Spot) -> list[Item]:
    both = [charts.spot_map(found, spot, backdrop(run)), charts.spot_week(found, spot)]
    sheet = File(
        f"spot-{spot.rank}.pdf", "This spot's sheet (PDF)", partial(_sheets, run, found, [spot])
    )
    return [" ".join(words.describe_spot(found, spot)), Row(list(filter(None, both))), sheet]


def _settings(run: Run, options: HotspotOptions) -> HotspotSettings:
    word = _AREA_WORD.search(run.reading.report.columns.get("area", ("",))[0])
    return HotspotSettings(
        options.cover and float(options.cover),
        options.horizon,
        float(options.width),
        tuple(sorted(set(options.offence or ()))),
        options.leave_out_stacked,
        "Area" if not word else word[0].upper() if len(word[0]) == 3 else word[0].capitalize(),
    )


def _visits(found: Hotspots, options: HotspotOptions) -> tuple[Visit, ...]:
    settings = VisitSettings(options.visits, options.visit_minutes)
    if text := options.visit_hours:
        if not (hours := re.fullmatch(r"\s*(\d\d?)(?::00)?\s*[-–]\s*(\d\d?)(?::00)?\s*", text)):
            raise InputError(f'Write the hours for visits as 18-2 or 08:00-16:00, not "{text}".')
        settings = replace(settings, hours=(int(hours[1]), int(hours[2])))
    return plan_visits(found, settings)


def _by_hour(run: Run, found: Hotspots, options: HotspotOptions) -> list[Item]:
    incidents = run.reading.data
    if found.timing != "hour" or not found.plane:
        raise InputError("This map needs each incident's time of day, and its place in degrees.")
    if found.settings.offences:
        incidents = incidents.part(target_of(incidents, found.settings.offences))
    intensity = run.fitted(analyse_patrol, incidents, PatrolSettings()).week.intensity
    chosen = np.isin(np.arange(HOURS), busiest_hours(intensity, options.hours))
    cells = weigh_cells(incidents, intensity, chosen, options.cell)
    return [charts.cells_map(cells, options.hours, backdrop(run))]


def _files(run: Run, found: Hotspots, options: HotspotOptions) -> list[Item]:
    spots = found.spots[: options.sheets or None]
    for_gis: list[Item] = [
        File("hot-spots.geojson", "GeoJSON", partial(files.geojson, found)),
        File("hot-spots.gpkg", "GeoPackage", partial(files.geopackage, found)),
        File("hot-spots.kml", "KML", partial(files.kml, found)),
    ]
    label = f"Sheets for the first {len(spots)} spots (PDF)"
    sheets = File("spot-sheets.pdf", label, partial(_sheets, run, found, spots))
    return [*(for_gis if found.plane else []), sheets]


def _sheets(run: Run, found: Hotspots, spots: Sequence[Spot], provenance: Provenance) -> bytes:
    """matplotlib is slow to load, so it waits for the first sheet."""
    sheets = import_module(f"{__package__}.sheets")
    return sheets.spot_sheets(found, spots, backdrop(run), provenance)
