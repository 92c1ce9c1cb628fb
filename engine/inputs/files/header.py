"""Finding the header among titles and notes, and giving every column a distinct name."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from engine.errors import InputError
from engine.inputs.cells.period_names import Heading, heading

ROWS_SEARCHED = 60
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_VALUE = re.compile(
    r"[-+]?[\d.,:/ ]*\d[\d.,:/ TZ+-]*([AP]M)?|.*\b\d{1,2}\b.*\b\d{4}|.*\d:\d\d.*"
    rf"|[\d/ -]*{_MONTH}[./ -]*\d{{2,4}}|\d{{4}}\W?[QMW]\d\d?|Q\d\W?\d{{4}}",
    re.I,
)
_FIGURE = re.compile(r"\s*(?!(19|20)\d\d\s*$)-?[\d.,]+\s*")
_DATE = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}")


def find_header(rows: Sequence[Sequence[str]], chosen_row: int | None) -> tuple[list[str], int]:
    """The column names, and the index of the first row of data."""
    if chosen_row is not None:
        if not 1 <= chosen_row <= len(rows):
            raise InputError(f"The header cannot be row {chosen_row}: choose 1 to {len(rows)}.")
        return list(rows[chosen_row - 1]), chosen_row

    if across := _periods_across(rows):
        return across
    filled = [[cell.strip() for cell in row if cell.strip()] for row in rows]
    usual = Counter(len(cells) for cells in filled if cells).most_common(1)[0][0]
    has_value = [any(_VALUE.fullmatch(cell) for cell in cells) for cells in filled]
    last_data = max((i for i, value in enumerate(has_value) if value), default=len(rows))
    wordy = [
        i
        for i, cells in enumerate(filled)
        if len(cells) >= 0.6 * usual and not has_value[i] and i < last_data
    ]
    if wordy:
        # Only the first block of words counts: later ones are rows that lack a date.
        data_row = next(
            (i for i in range(wordy[0], len(rows)) if has_value[i] and len(filled[i]) >= usual),
            len(rows),
        )
        block = [i for i in wordy if i < data_row]
        # A title has one cell, group names repeat, and units sit below the names.
        best = max(block, key=lambda i: (len(set(filled[i])), i if usual == 1 else -i))
        return _with_group_names(rows, best, data_row)

    first = next(i for i, cells in enumerate(filled) if len(cells) >= 0.6 * usual)
    if any(_DATE.match(cell) for cell in filled[first]):
        return [""] * len(rows[first]), first
    return list(rows[first]), first + 1


def _with_group_names(
    rows: Sequence[Sequence[str]], best: int, data_row: int
) -> tuple[list[str], int]:
    """In a header of two rows, a name may stand in either, or run from one into the other."""
    header = list(rows[best])
    names, below = [cell for cell in header if cell.strip()], rows[best + 1 : best + 2]
    # "Date" twice, over "Reported" and "Occurred".
    if len(set(names)) < len(names) and below and not any(map(_VALUE.fullmatch, below[0])):
        joined = [" ".join(pair).strip() for pair in zip(header, below[0], strict=False)]
        if len(set(filter(None, joined))) >= len(names):
            return joined + header[len(joined) :], best + 2
    above = rows[best - 1] if best and data_row == best + 1 else ()
    if sum(bool(cell.strip()) for cell in above) > 1:
        for i, upper in enumerate(above[: len(header)]):
            header[i] = header[i] if header[i].strip() else upper
    return header, best + 1


def _periods_across(rows: Sequence[Sequence[str]]) -> tuple[list[str], int] | None:
    """A row that names periods over figures. Years may stand above their months or quarters."""
    for at, row in enumerate(rows[:-1]):
        filled = [i for i, cell in enumerate(row) if cell.strip()]
        found = {i: each for i in filled[:400] if (each := heading(row[i]))}
        if len(found) < max(3, 0.4 * min(len(filled), 400)):
            if len(filled) > 2 and sum(bool(_FIGURE.fullmatch(row[i])) for i in filled) > 1:
                return None
            continue
        below = [r[i] for r in rows[at + 1 : at + 6] for i in found if i < len(r) and r[i].strip()]
        parts = [cell for cell in rows[at + 1] if (h := heading(cell)) and h.kind.endswith("name")]
        if len(parts) > len(found):
            continue
        years = [int(each.period) for each in found.values() if each.period.isdecimal()]
        # Counts can look like years, but do not run in a row.
        stray = any(10 < abs(a - b) < 88 or abs(a - b) > 100 for a, b in pairwise(years))
        words = any(len(r) >= len(row) and all(map(str.strip, r)) for r in rows[:at])
        if stray or (words and years) or sum(map(bool, map(_DATE.match, below))) > len(below) / 4:
            return None
        return _under_years(rows[at - 1] if at else [], row, found), at + 1
    return None


def _under_years(above: Sequence[str], row: Sequence[str], found: dict[int, Heading]) -> list[str]:
    header, year = list(row), ""
    spans = sum(bool(re.fullmatch(r"(19|20)\d\d", cell.strip())) for cell in above[min(found) :])
    for i, upper in enumerate(above[: len(row)] if spans else ()):
        year = upper.strip() or year
        if i in found and found[i].kind.endswith("name"):
            header[i] = f"{row[i].strip()} {year}"
        elif not row[i].strip():
            header[i] = upper
    return header


def title_above(rows: Sequence[Sequence[str]], first: int) -> dict[str, str]:
    """Whatever stands above the header, for a table's layout."""
    title = " ".join(" ".join(cell for row in rows[: max(first - 1, 0)] for cell in row).split())
    return {"title": title[:300]} if title else {}


def distinct_names(cells: Sequence[str]) -> list[str]:
    """Headers without stray spaces; blank ones are named by position, repeats numbered."""
    names: list[str] = []
    taken: set[str] = set()
    for position, cell in enumerate(cells, start=1):
        base = " ".join(unicodedata.normalize("NFKC", cell).split()) or f"Column {position}"
        name, copy = base, 1
        while name.casefold() in taken:
            copy += 1
            name = f"{base} ({copy})"
        names.append(name)
        taken.add(name.casefold())
    return names
