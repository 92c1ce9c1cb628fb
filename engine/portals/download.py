"""A portal's table as one CSV file, whole or not at all."""

import hashlib
import io
import re
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

import pandas as pd

from engine.arrays import Progress, silent
from engine.errors import InputError
from engine.inputs import ReadOptions, Source
from engine.inputs.files.table import read_table
from engine.portals.addresses import resolve
from engine.portals.client import Client
from engine.portals.paging import fetch_rows, joined
from engine.portals.period import Period, in_local_time
from engine.portals.services.base import Address, Service

SAMPLE_ROWS = 500
PRESETS = {
    "dallas": ("Dallas police incidents", "https://www.dallasopendata.com/resource/qv6i-rri7.json"),
    "cincinnati": (
        "Cincinnati incidents since June 2024",
        "https://data.cincinnati-oh.gov/resource/7aqy-xrv9.json",
    ),
    "cincinnati-2024": (
        "Cincinnati incidents to June 2024",
        "https://data.cincinnati-oh.gov/resource/k59e-2pvf.json",
    ),
    "mother-jones": (
        "Mother Jones mass shootings",
        "https://docs.google.com/spreadsheets/d/1b9o6uDO18sLxBqPwl_Gh9bnhW-ev_dABH83M5Vb5L8o/export?format=csv",
    ),
    "homicide-indicators": (
        "Firearm homicide indicators (Ramallo and others)",
        "https://raw.githubusercontent.com/dynamicalsystemslaboratory/Homicides-with-firearm/09549ccb47c3ee0afa3c0bcde711c472d969e99d/times_series_original_%26_sa_det.xlsx",
    ),
}


@dataclass(frozen=True)
class Origin:
    """`address` may be a preset's name. `first` and `last` are inclusive ISO dates in `column`.

    Without a `column`, the one that the reader takes for the start is used; without a `timezone`,
    the one that the portal declares. A download fills in `codes`, by which a refresh knows that
    coded values still have the same names.
    """

    address: str
    first: str | None = None
    last: str | None = None
    column: str | None = None
    timezone: str | None = None
    codes: str | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        if self.column and re.search(r"[`'\";]", self.column):
            raise InputError(
                "The date column is the portal's own field name, such as date_reported."
            )
        if self.first and self.last and self.first > self.last:
            raise InputError(
                f"The range starts ({self.first}) after it ends ({self.last}). Swap them."
            )
        ReadOptions(timezone=self.timezone)
        if "token" in self.address.lower().partition("?")[2]:
            # The address is stored with the dataset, and a token must not be.
            base, _, query = self.address.partition("?")
            kept = urlencode([pair for pair in parse_qsl(query) if "token" not in pair[0].lower()])
            object.__setattr__(self, "address", f"{base}?{kept}".rstrip("?"))


def download(
    origin: Origin, token: str | None = None, progress: Progress = silent
) -> tuple[Source, Origin]:
    """The table, and its origin with the date column and the time zone that were used."""
    return refresh(None, origin, token, progress)


def refresh(
    held: Source | None,
    origin: Origin,
    token: str | None = None,
    progress: Progress = silent,
    unfinished: Path | None = None,
) -> tuple[Source, Origin]:
    """Fetch the rows that are new or changed since `held`; or all, if that would not add up.

    A download that stops short keeps its pages in the folder `unfinished`, to carry on from.
    """
    title, address = PRESETS.get(origin.address, ("", origin.address.strip()))
    client = Client(token, lambda step: progress(0, step))
    try:
        found = resolve(address, client)
        if isinstance(found, Address):
            return _plain_file(found, title, origin, client), origin
        source, origin = _table(found, held, origin, progress, unfinished)
    except InputError:
        raise
    except (LookupError, TypeError, AttributeError, OverflowError, ValueError) as error:
        raise InputError(
            "The answer was not a table, as that kind of portal gives one. Check the address."
        ) from error
    return replace(source, name=title or source.name), origin


def _plain_file(address: Address, title: str, origin: Origin, client: Client) -> Source:
    whole = "This file comes whole, whatever dates were asked for. Filter it by date instead."
    name = title or f"{address.host} {address.path.rpartition('/')[2]}"
    notes = (whole,) if origin.first or origin.last else ()
    source = Source(name, client.content(address.whole), notes=notes)
    if re.match(rb"(?i)\s*<(!doctype html|html)", source.content[:200]):
        raise InputError(
            "This address is a web page of no portal that Incident Lab knows. Give the address of "
            "its download link, or download the file and upload it."
        )
    read_table(source, ReadOptions())
    return source


def _table(
    service: Service, held: Source | None, origin: Origin, progress: Progress, folder: Path | None
) -> tuple[Source, Origin]:
    sample, period = cache(partial(service.sample, SAMPLE_ROWS)), None
    if (origin.first or origin.last) and len(sample()):
        period = Period.of(service, sample(), origin.column, origin.first, origin.last)
        origin = replace(origin, column=period.columns[0] if len(period.columns) == 1 else None)
    conditions = period.wide(service) if period else []
    rows = None
    if held and origin.codes == service.codes:
        rows = _brought_up_to_date(held, service, period, progress)
    if rows is None:
        request = hashlib.sha256(repr((origin.address, conditions)).encode()).hexdigest()[:32]
        kept_at = folder and folder / f"{request}.json"
        rows = fetch_rows(service, conditions, progress, sample(), kept_at)
    origin = replace(origin, timezone=origin.timezone or service.zone, codes=service.codes)
    if origin.timezone:
        rows = in_local_time(rows, origin.timezone, leave=service.changed)
    rows, notes = period.cut(rows, origin.timezone) if period else (rows, [])
    if rows.empty:
        raise InputError(
            "The portal has no rows in those dates. Widen them, or check the date column."
            if period
            else "The portal has no rows at that address. Check any filter that is in it."
        )
    content = rows.to_csv(index=False, lineterminator="\n").encode()
    return Source(service.name, content, notes=tuple(notes)), origin


def _brought_up_to_date(
    held: Source, service: Service, period: Period | None, progress: Progress
) -> pd.DataFrame | None:
    """The held rows with those that changed, if they then add up to the portal's count."""
    if not service.changed:
        return None
    old = pd.read_csv(io.BytesIO(held.content), dtype=str, keep_default_na=False)
    latest = old[service.changed].max() if service.changed in old else ""
    if not re.fullmatch(r"[\d:.TZ-]{10,}", latest):
        return None
    conditions = period.wide(service) if period else []
    # The portal's count takes in the rows just outside the period, which were not kept.
    wanted = [[service.changed_since(latest)], *(period.edges(service) if period else ())]
    rows = joined([old, *(fetch_rows(service, conditions + each, progress) for each in wanted)])
    # A row keeps its place, so that a table in which nothing changed is the same file.
    places = pd.factorize(rows[service.key])[0]
    rows = rows.set_index(places).loc[lambda all: ~all.index.duplicated(keep="last")].sort_index()
    # Deleted rows, or a table that was replaced, leave more rows here than there.
    return rows if len(rows) == service.count(conditions) else None
