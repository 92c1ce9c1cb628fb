"""The options that every analysis command takes, and those of the other commands."""

from dataclasses import dataclass
from pathlib import Path

from incidentlab.analyses.options import Options, option


@dataclass(frozen=True, kw_only=True)
class CommonOptions(Options):
    json: bool = option(False, "Print one JSON document.")
    out: Path | None = option(None, "Write charts and tables here.", "DIR")
    formats: str | None = option(None, "Write only these, such as png,csv.", "LIST")
    twelve_hour: bool = option(False, "Write hours as 6 pm.", flag="--12-hour")
    seed: int = option(0, "Seed for everything random.", low=0)
    no_cache: bool = option(False, "Leave the store alone.")
    cluster: str | None = option(None, "Run backtests on this Dask cluster.", "ADDRESS")
    timezone: str | None = option(None, "Convert UTC stamps to this zone.", "ZONE")
    where: list[str] | None = option(None, "Filter; also !=, >=, <=.", "COLUMN=VALUE")
    date_from: str | None = option(None, "First day, as 2024-01-31.", "DATE", flag="--from")
    date_to: str | None = option(None, "Last day, inclusive.", "DATE", flag="--to")
    period: str | None = option(None, "Count by.", "year|quarter|month|week")
    kind: str | None = option(None, "incidents, counts, polls, panel, indicators, units.", "NAME")
    column: list[str] | None = option(None, "Name a column's role.", "ROLE=HEADER")
    day_first: bool = option(False, "03/04 is 3 April.")
    month_first: bool = option(False, "03/04 is March 4.")
    heaped: str | None = option(None, "What heaped times mean.", "excess|keep|unknown")
    rule: list[str] | None = option(None, "Change a reading rule.", "NAME=CHOICE")
    boundaries: str | None = option(None, "Polygons of areas; kept with the data.", "FILE|none")
    streets: str | None = option(None, "Street lines for maps; kept with the data.", "FILE|none")
    encoding: str | None = option(None, "The text encoding.", "NAME")
    separator: str | None = option(None, "comma, semicolon, tab or bar.", "NAME")
    header_row: int | None = option(None, "The header's row, from 1.", "N")
    sheet: str | None = option(None, "The sheet, the layer, or which of several files.", "NAME")
    crs: str | None = option(None, "The coordinate system of x and y, as EPSG:2913.", "CODE")
    units: str | None = option(None, "The unit of x and y, if distances are enough.", "m|ft|km")


@dataclass(frozen=True, kw_only=True)
class AppOptions(Options):
    """Open the dashboard, on this computer only."""

    command = "app"
    port: int | None = option(None, "[default: 8501]", low=1, high=65535)
    headless: bool = option(False, "Open no browser.")


@dataclass(frozen=True, kw_only=True)
class DownloadOptions(Options):
    """Download from Socrata, ArcGIS, CKAN, Carto or Opendatasoft into the store.

    The presets are dallas, cincinnati, cincinnati-2024, mother-jones and homicide-indicators. A
    Socrata app token is read from INCIDENTLAB_APP_TOKEN.
    """

    command = "download"
    first: str | None = option(None, "First day.", "DATE", flag="--from")
    last: str | None = option(None, "Last day, inclusive.", "DATE", flag="--to")
    date_column: str | None = option(None, "[default: the incident's start]", "FIELD")
    timezone: str | None = option(None, "Local time for UTC stamps [default: the portal's]", "ZONE")
    out: Path | None = option(None, "Also write the table here.", "DIR")
    json: bool = option(False, "Print one JSON document.")
