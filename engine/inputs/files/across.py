"""A table with its periods across the top, made long: one row for each cell."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.errors import InputError
from engine.inputs.cells.calendar_words import plain
from engine.inputs.cells.period_names import Heading, heading, names_years, parse_period, split_year
from engine.inputs.cells.tallies import is_suppressed, is_total
from engine.inputs.cells.values import as_mask, is_missing, numbers
from engine.inputs.files.header import distinct_names
from engine.inputs.files.text_table import Table
from engine.inputs.options import ReadOptions
from engine.limits import check_shape

COLUMN_FOR = {"year": "Year", "month name": "Month", "quarter name": "Quarter"}
# Beside counts of a year, these say something else about it.
_NO_COUNT = re.compile(
    r"rate|per\b|percent|pct|%|change|chg|rank|popul|^pop\b|avg|average|taxa|tasa"
)
_SUMMARY = re.compile(
    r"total|sum\b|ytd|to date|gesamt|totaal|annual|trend|diff|mean|" + _NO_COUNT.pattern
)
_YEAR = r"(?<!\d)(?:19|20)\d\d(?!\d)"


def lengthen(name: str, table: Table, options: ReadOptions) -> Table:
    """The table as it is, unless several of its headers are periods over numbers."""
    across = _period_columns(table)
    chosen = {
        header.casefold()
        for given in options.columns.values()
        for header in ([given] if isinstance(given, str) else given)
    }
    if not across or options.kind == "polls" or chosen & {h.casefold() for h in across}:
        return table
    kind = next(iter(across.values())).kind
    order = list(table.columns)
    first, last = (order.index(header) for header in (next(iter(across)), next(reversed(across))))
    labels = _filled_down(
        {
            header: cells
            for at, (header, cells) in enumerate(table.columns.items())
            if header not in across and _stays(header, cells, leads=at < first)
        }
    )
    notes = [f"The {len(across):,} periods across the top were read as one row for each cell."]
    span = order[max(0, first - 1) : last + 2]
    if strays := [
        f'"{h}"'
        for h in span
        if h in labels and _mostly(labels[h], r"^[\d,.]+$") and not _holds_years(labels[h])
    ]:
        notes.append(
            f"Columns of numbers that name no period were not counted: {', '.join(strays)}."
        )
    if kind.endswith("name") and not any(
        names_years(h) or _holds_years(cells) for h, cells in labels.items()
    ):
        labels["Year"] = pa.repeat(_year_of(name, table), len(table))
    check_shape(name, len(table) * len(across), len(labels) + 3)
    rows = np.tile(np.arange(len(table)), len(across))
    column = np.repeat(np.arange(len(across)), len(table))
    added = {COLUMN_FOR.get(kind, "Period"): [each.period for each in across.values()]}
    if len(series := {_series(each) for each in across.values()}) > 1:
        added["Series"] = [each.rest for each in across.values()]
    elif re.search(r"ending|ended|\bto\b|\bye\b", series.pop()):
        added = {column: _last_days(texts) for column, texts in added.items()}
    made = [pa.array(texts).take(column) for texts in added.values()]
    made.append(pa.concat_arrays([table.columns[header] for header in across]))
    headers = distinct_names([*added, "Count", *labels])
    kept = dict(
        zip(headers[len(made) :], (cells.take(rows) for cells in labels.values()), strict=True)
    )
    return replace(
        table,
        columns=kept | dict(zip(headers, made, strict=False)),
        row_numbers=table.row_numbers[rows],
        overfull=table.overfull[rows],
        notes=table.notes + tuple(notes),
        layout=table.layout | {"periods": "across"},
    )


def _series(named: Heading) -> str:
    """The words that the headers of one series share: "Apr 2019 to" is "Apr 2020 to"."""
    return re.sub(_YEAR, "", plain(named.rest))


def _last_days(periods: list[str]) -> list[str]:
    """The year ending in March 2024 is told from that month by its last day."""
    parsed = [parse_period(text) for text in periods]
    if any(kind != "month" for kind, _ in parsed):
        return periods
    months = (
        np.array([day for _, day in parsed], np.int64)
        .astype("datetime64[D]")
        .astype("datetime64[M]")
    )
    return ((months + 1).astype("datetime64[D]") - 1).astype(str).tolist()


def _period_columns(table: Table) -> dict[str, Heading]:
    found = {h: each for h in table.columns if (each := heading(h))}
    numbered = [h for h in table.columns if re.fullmatch(r"\d\d?", h)]
    if list(map(int, numbered)) == list(range(1, 13)) and any(map(names_years, table.columns)):
        found = {header: Heading("month name", header) for header in numbered}
    if sum(bool(split_year(each.period)) for each in found.values()) > max(1, len(found) / 2):
        found = {h: replace(e, kind="year") for h, e in found.items() if split_year(e.period)}
    found = {h: each for h, each in found.items() if not _NO_COUNT.search(plain(each.rest))}
    if len(found) < 2:
        return {}
    kind = Counter(each.kind for each in found.values()).most_common(1)[0][0]
    series = Counter(_series(each) for each in found.values() if each.kind == kind)
    # Two stray headers, such as the census tracts of 2010 and 2020, are not a calendar.
    found = {
        header: each
        for header, each in found.items()
        if each.kind == kind
        and series[_series(each)] >= (3 if each.rest or kind.endswith("name") else 2)
        and _holds_figures(table.columns[header])
    }
    others = [cells for header, cells in table.columns.items() if header not in found]
    dated = r"^\d{1,4}[-/.]\d\d?[-/.]\d{2,4}"
    if len(found) < max(2, len(others)) and any(_mostly(cells, dated) for cells in others):
        return {}
    return found if len({each.period for each in found.values()}) > 1 else {}


def _holds_figures(cells: pa.Array) -> bool:
    some = cells[:500]
    some = some.filter(~is_missing(some) & ~is_suppressed(some))
    return not len(some) or bool(np.isfinite(numbers(some)).mean() > 0.6)


def _mostly(cells: pa.Array, pattern: str) -> bool:
    some = cells[:500].filter(~is_missing(cells[:500]) & ~is_total(cells[:500]))
    return bool(len(some)) and bool(as_mask(pc.match_substring_regex(some, pattern)).mean() > 0.6)


def _holds_years(cells: pa.Array) -> bool:
    return _mostly(cells, r"(?i)^([fc]y ?)?(19|20)\d\d(\.0|[-/]\d{2,4}|\W+\w?\W?)?$")


def _stays(header: str, cells: pa.Array, leads: bool) -> bool:
    """Totals, rates and changes worked out from the periods' columns are left behind."""
    derived = heading(header) or _SUMMARY.search(plain(header))
    # Before the figures, "Pct" is a precinct.
    label = re.fullmatch(r"population|pop" + "|pct" * leads, plain(header))
    return bool(label) or _holds_years(cells) or not (derived and _holds_figures(cells))


def _year_of(name: str, table: Table) -> str:
    for text in (table.layout.get("sheet", ""), table.layout.get("title", ""), name):
        if len(years := set(re.findall(_YEAR, text))) == 1:
            return years.pop()
    raise InputError(
        f'"{name}" has months or quarters across the top, and does not say of which year. Add a '
        "Year column, or put the year in the file's name."
    )


def _filled_down(labels: dict[str, pa.Array]) -> dict[str, pa.Array]:
    """A pivot table writes an outer label once, above the rows that share it."""
    filled, headers = dict(labels), list(labels)
    for header, inner in pairwise(headers):
        blank, inner_blank = (as_mask(pc.equal(labels[h], "")) for h in (header, inner))
        written = labels[header].filter(~blank)
        once = len(written.unique()) == len(written) or header != headers[0]
        if blank[0] or blank.mean() < 0.4 or not once or inner_blank[blank].mean() > 0.2:
            break
        above = np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank))))
        filled[header] = labels[header].take(above)
    return filled
