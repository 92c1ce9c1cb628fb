"""The options that every analysis command takes."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option


def _text(metavar: str, explanation: str, *flag: str) -> Any:
    return Option(*flag, metavar=metavar, help=explanation)


@dataclass(frozen=True)
class CommonOptions:
    source: Annotated[str, Argument(metavar="SOURCE", help="A file, sample:NAME or stored:NAME.")]
    json: Annotated[bool, Option("--json", help="Print one JSON document.")] = False
    out: Annotated[Path | None, _text("DIR", "Write charts and tables here.")] = None
    seed: Annotated[int, Option(min=0, help="Seed for everything random.")] = 0
    no_cache: Annotated[bool, Option("--no-cache", help="Leave the store alone.")] = False
    cluster: Annotated[str | None, _text("ADDRESS", "Run backtests on this Dask cluster.")] = None
    timezone: Annotated[str | None, _text("ZONE", "Convert UTC stamps to this zone.")] = None
    where: Annotated[list[str] | None, _text("COLUMN=VALUE", "Filter; also !=, >=, <=.")] = None
    date_from: Annotated[str | None, _text("DATE", "First day, as 2024-01-31.", "--from")] = None
    date_to: Annotated[str | None, _text("DATE", "Last day, inclusive.", "--to")] = None
    period: Annotated[str | None, _text("year|quarter|month|week", "Count by.", "--period")] = None
    kind: Annotated[str | None, _text("NAME", "incidents, counts, polls, panel, indicators.")] = (
        None
    )
    column: Annotated[list[str] | None, _text("ROLE=HEADER", "Name a column's role.")] = None
    day_first: Annotated[bool, Option("--day-first", help="03/04 is 3 April.")] = False
    month_first: Annotated[bool, Option("--month-first", help="03/04 is March 4.")] = False
    heaped: Annotated[str | None, _text("keep|unknown", "What heaped times mean.")] = None
    rule: Annotated[list[str] | None, _text("NAME=CHOICE", "Change a reading rule.")] = None
    encoding: Annotated[str | None, _text("NAME", "The text encoding.")] = None
    separator: Annotated[str | None, _text("NAME", "comma, semicolon, tab or bar.")] = None
    header_row: Annotated[int | None, _text("N", "The header's row, from 1.")] = None
    sheet: Annotated[str | None, _text("NAME", "The workbook's sheet.")] = None


PopulationFile = Annotated[str | None, _text("FILE", "A table of year and population: test rates.")]
By = Annotated[str | None, _text("COLUMN", "The column of areas.")]
Backend = Annotated[str, _text("native|stan", "What samples the posterior.")]
Horizon = Annotated[int, Option(min=1, max=60, help="Periods to forecast.")]


def listed(text: str | None) -> tuple[str, ...] | None:
    """The names in a comma-separated option, or None if it was not given."""
    return None if text is None else tuple(filter(None, map(str.strip, text.split(","))))
