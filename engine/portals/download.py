"""A portal's table as one CSV file, whole or not at all."""

import io
import re
from dataclasses import dataclass, replace
from datetime import date, timedelta
from urllib.parse import parse_qsl, unquote, urlencode, urlsplit

import pandas as pd

from engine.arrays import Progress, silent
from engine.errors import InputError
from engine.inputs import ReadOptions, Source
from engine.inputs.files.table import read_table
from engine.inputs.kinds.recognise import find_roles
from engine.inputs.roles.profile import profile_columns
from engine.portals.client import Client
from engine.portals.services import ArcGis, Socrata, service_at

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

    Without a `column`, the one that the reader takes for the start is used.
    """

    address: str
    first: str | None = None
    last: str | None = None
    column: str | None = None

    def __post_init__(self) -> None:
        if self.column and not re.fullmatch(r"[\w.]+", self.column):
            raise InputError(
                "The date column is the portal's own field name, such as date_reported."
            )
        if self.first and self.last and self.first > self.last:
            raise InputError(
                f"The range starts ({self.first}) after it ends ({self.last}). Swap them."
            )
        if "token" in self.address.lower().partition("?")[2]:
            # The address is stored with the dataset, and a token must not be.
            base, _, query = self.address.partition("?")
            kept = urlencode([pair for pair in parse_qsl(query) if "token" not in pair[0].lower()])
            object.__setattr__(self, "address", f"{base}?{kept}".rstrip("?"))


def download(
    origin: Origin, token: str | None = None, progress: Progress = silent
) -> tuple[Source, Origin]:
    """The table, and its origin with the date column that was used."""
    return refresh(None, origin, token, progress)


def refresh(
    held: Source | None, origin: Origin, token: str | None = None, progress: Progress = silent
) -> tuple[Source, Origin]:
    """Fetch the rows that are new or changed since `held`; or all, if that would not add up."""
    title, address = PRESETS.get(origin.address, ("", origin.address.strip()))

    def client(key: str | None) -> Client:
        return Client(key, lambda step: progress(0, step))

    try:
        # Only Socrata has app tokens, so no other server is sent one.
        service = service_at(address, client(None))
        parts = urlsplit(address)
        path = unquote(parts.path).strip("/").split("/")
        ending = path[-3:] if isinstance(service, ArcGis) else path[-1:]
        name = title or " ".join([parts.netloc, *ending])
        if service is None:
            whole = "This file comes whole. Choose the dates in the sidebar, or by --from and --to."
            notes = (whole,) if origin.first or origin.last else ()
            source = Source(name, client(None).content(address), notes=notes)
            read_table(source, ReadOptions())
            return source, origin
        if isinstance(service, Socrata):
            service = service_at(address, client(token)) or service
        if (origin.first or origin.last) and not origin.column:
            origin = replace(origin, column=_date_column(service))
        rows = _current_rows(service, _conditions(service, origin), held, progress)
    except (KeyError, IndexError, TypeError, AttributeError, OverflowError) as error:
        raise InputError(
            "The answer was not that of a Socrata dataset or an ArcGIS layer. Check the address."
        ) from error
    return _as_source(name, rows), origin


def _as_source(name: str, rows: pd.DataFrame) -> Source:
    return Source(name, rows.to_csv(index=False, lineterminator="\n").encode())


def _date_column(service: Socrata | ArcGis) -> str:
    table = read_table(
        _as_source("The portal's table", pd.DataFrame(next(service.pages([], 500), []))),
        ReadOptions(),
    )
    try:
        return find_roles("incidents", table, profile_columns(table), ReadOptions())["start"][0]
    except InputError as error:
        raise InputError(
            f"Name the date column (--date-column). The columns are: {table.listing()}."
        ) from error


def _conditions(service: Socrata | ArcGis, origin: Origin) -> list[str]:
    column, conditions = str(origin.column), []
    if origin.first:
        conditions.append(service.on_or_after(column, date.fromisoformat(origin.first)))
    if origin.last:
        conditions.append(service.before(column, date.fromisoformat(origin.last) + timedelta(1)))
    return conditions


def _current_rows(
    service: Socrata | ArcGis, conditions: list[str], held: Source | None, progress: Progress
) -> pd.DataFrame:
    old = (
        pd.read_csv(io.BytesIO(held.content), dtype=str, keep_default_na=False)
        if held
        else pd.DataFrame()
    )
    if service.changed in old and re.fullmatch(
        r"[\d:.TZ-]{10,}", latest := old[service.changed].max()
    ):
        changed = _fetch(service, [*conditions, service.changed_since(latest)], progress)
        joined = pd.concat([old, changed]).drop_duplicates(service.key, keep="last")
        # Deleted rows, or a table that was replaced, leave more rows here than there.
        if len(joined) == service.count(conditions):
            return (
                old
                if len(pd.concat([old, changed]).fillna("").drop_duplicates()) == len(old)
                else joined
            )
    rows = _fetch(service, conditions, progress)
    if rows.empty:
        raise InputError(
            "The portal has no rows in those dates. Widen them, or check the date column."
        )
    return rows


def _fetch(service: Socrata | ArcGis, conditions: list[str], progress: Progress) -> pd.DataFrame:
    expected, pages = service.count(conditions), []
    keys: set[object] = set()
    for page in service.pages(conditions):
        before = len(keys)
        keys.update(row[service.key] for row in page)
        if len(keys) != before + len(page):
            raise InputError(
                "The portal repeated rows while paging, so some may be missing. Nothing was "
                "stored. Try later."
            )
        pages.append(
            pd.DataFrame(page, dtype=object).map(
                lambda cell: "" if cell is None or cell != cell else str(cell)
            )
        )
        progress(len(keys) / max(expected, len(keys)), f"{len(keys):,} of {expected:,} rows")
    if len(keys) != expected and len(keys) != service.count(conditions):
        raise InputError(
            f"The portal sent {len(keys):,} of {expected:,} rows. Nothing was stored. Try later."
        )
    return pd.concat(pages) if pages else pd.DataFrame()
