"""Several files as one dataset. Notes, look-up tables and copies are passed over, and named."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from engine.errors import InputError
from engine.inputs.cells.period_names import month_number
from engine.inputs.cells.values import as_mask
from engine.inputs.files.text_table import Table
from engine.inputs.files.unpack import Member, Unpacked, reason_of
from engine.inputs.options import ReadOptions
from engine.limits import MOST_CELLS, MOST_WORKBOOK_CELLS, TooLargeError, check_shape

NAMES_LISTED = 12
_DATED = (
    r"(?i)\d{1,4}[-/.]\d\d?[-/.]\d\d|^(19|20)\d\d(\W?[qmw]?\d{1,4})?$|[a-z]{3}\W*(19|20)\d\d|"
    r"^\d\d?\W(19|20)\d\d$|\d\W[a-z]{3}\W\d\d|^[a-z]{3}\W\d\d$|^1\d{9}(\d{3})?$"
)
Files = dict[str, Table]


def join_files(
    found: Unpacked, options: ReadOptions, read: Callable[[Member, ReadOptions], Table]
) -> Table:
    """The largest family of dated files with the same columns.

    `options.sheet` narrows the files to those with it in their name, if any has.
    """
    passed, members = dict(found.passed_over), found.members
    if options.sheet and (named := [m for m in members if options.sheet.lower() in m.name.lower()]):
        passed |= {m.name: "not chosen" for m in members if m not in named}
        members, options = named, replace(options, sheet=None)
    tables: Files = {}
    refusals: dict[str, InputError] = {}
    rows = 0
    for member in members:
        try:
            tables[member.name] = table = read(member, options)
        except TooLargeError:
            raise
        except InputError as error:
            refusals[member.name] = error
        else:
            check_shape(found.name, rows := rows + len(table), 1)
    if not tables:
        raise next(iter(refusals.values()))
    family = max(_families(tables), key=_weight)
    stems = set(map(_stem, family))
    for name, refusal in refusals.items():
        # One month that cannot be read would pass for a month with no crime.
        if _stem(name) in stems and not re.search("no rows|is empty|no records", str(refusal)):
            raise InputError(f"{refusal} Or take {name} out of the dataset.")
        passed[name] = reason_of(refusal, name)
    passed |= dict.fromkeys(tables.keys() - family.keys(), "other columns")
    for copy, original in _copies(family).items():
        passed[copy] = f"a copy of {original}"
        del family[copy]
    joined = _joined(found.name, family, found.size)
    return replace(joined, notes=joined.notes + _passed_note(passed))


def _key(header: str) -> str:
    return re.sub(r"[\W_]", "", header.casefold()) or header


def _keyed(table: Table) -> dict[str, str]:
    """Each header by what survives a change of case, spacing or punctuation."""
    keyed: dict[str, str] = {}
    for header in table.columns:
        keyed[header if _key(header) in keyed else _key(header)] = header
    return keyed


def _stem(name: str) -> str:
    """A file's name without its date, which all the files of one series share."""
    path = PurePosixPath(name.lower())
    words = re.findall(r"[^\W\d_]+", path.name.partition(".")[0])
    return " ".join(word for word in words if not month_number(word)) + path.suffix


def _families(tables: Files) -> list[Files]:
    """Files belong together if their columns are the same, or are alike under alike names."""
    families: list[tuple[set[str], set[str], Files]] = []
    for name, table in tables.items():
        own = set(_keyed(table))
        for columns, stems, files in families:
            shared = len(own & columns) / len(own | columns)
            nested = own <= columns or columns <= own
            if (
                shared == 1
                or (nested and shared >= 0.8)
                or (shared >= 0.5 and _stem(name) in stems)
            ):
                files[name] = table
                stems.add(_stem(name))
                break
        else:
            families.append((own, {_stem(name)}, {name: table}))
    return [files for *_, files in families]


def _weight(files: Files) -> tuple[bool, int]:
    first = next(iter(files.values()))
    dated = any(
        (pc.mean(pc.match_substring_regex(column[:200], _DATED).cast(pa.int8())).as_py() or 0) > 0.6
        and pc.max(pc.binary_length(column[:200])).as_py() < 60
        for column in first.columns.values()
    )
    return dated, sum(len(table) * len(table.columns) for table in files.values())


def _copies(files: Files) -> dict[str, str]:
    """Files that repeat another: cell for cell, or under the same name in another format."""
    copies: dict[str, str] = {}
    seen: dict[object, str] = {}
    lengths = pd.Series([len(table) for table in files.values()]).value_counts()
    for name, table in sorted(files.items(), key=lambda f: (-len(f[1].columns), len(f[0]), f[0])):
        if lengths[len(table)] == 1:
            continue
        digest = hashlib.sha256()
        for column in table.columns.values():
            digest.update("\0".join(column.to_pylist()).encode())
        marks = (digest.digest(), (str(PurePosixPath(name).with_suffix("")), len(table)))
        if original := next((seen[mark] for mark in marks if mark in seen), None):
            copies[name] = original
        else:
            seen |= dict.fromkeys(marks, name)
    return copies


def _joined(name: str, files: Files, size: int) -> Table:
    tables = list(files.values())
    if len(tables) == 1:
        return tables[0]
    keyed = [_keyed(table) for table in tables]
    headers: dict[str, str] = {}
    samples: dict[str, pa.Array] = {}
    renamed = {}
    for table, own in zip(tables, keyed, strict=True):
        for old, new in _renamings(samples, own, table).items():
            renamed[f'"{own[new]}" as "{headers[old]}"'] = True
            own[old] = own.pop(new)
        samples = {key: table.columns[header] for key, header in own.items()} | samples
        headers |= {key: header for key, header in own.items() if key not in headers}
    most = min(MOST_CELLS, max(MOST_WORKBOOK_CELLS, 10 * size))
    check_shape(name, sum(map(len, tables)), len(headers), most)
    columns = {
        header: pa.concat_arrays(
            [
                table.columns[own[key]] if key in own else pa.repeat("", len(table))
                for table, own in zip(tables, keyed, strict=True)
            ]
        )
        for key, header in headers.items()
    }
    notes = [f"{len(files):,} files were read as one: {_listed(list(files))}."]
    if renamed:
        notes.append(f"Columns that changed their name were read as one: {_listed([*renamed])}.")
    if partial := [f'"{h}"' for key, h in headers.items() if not all(key in own for own in keyed)]:
        notes.append(
            f"Columns that only some of the files have are blank in the others: {_listed(partial)}."
        )
    notes += list(dict.fromkeys(note for table in tables for note in table.notes))[:NAMES_LISTED]
    origin = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
    return Table(
        columns,
        np.concatenate([table.row_numbers for table in tables]),
        np.concatenate([table.overfull for table in tables]),
        tables[0].layout,
        tuple(notes),
        pd.Categorical.from_codes(origin, list(files)),
    )


def _renamings(known: dict[str, pa.Array], own: dict[str, str], table: Table) -> dict[str, str]:
    """Each column that this file lacks, with a new one of its own that holds the same labels."""
    found: dict[str, str] = {}
    fresh = [key for key in own if key not in known][:20]
    for old in [key for key in known if key not in own][:20] if fresh else ():
        labels = known[old][:5000].unique()
        labels = labels.filter(pc.match_substring_regex(labels, r"\pL\pL.*\pL\pL"))
        alike = [
            key
            for key in fresh
            if as_mask(pc.is_in(table.columns[own[key]][:5000], labels)).mean() > 0.5
        ]
        if len(alike) == 1 and alike[0] not in found.values():
            found[old] = alike[0]
    return found


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - NAMES_LISTED:,} more" if len(names) > NAMES_LISTED else ""
    return ", ".join(names[:NAMES_LISTED]) + more


def _passed_note(passed: dict[str, str]) -> tuple[str, ...]:
    by_reason = defaultdict(list)
    for name, reason in sorted(passed.items()):
        by_reason[reason].append(name)
    parts = [f"{_listed(names)} ({reason})" for reason, names in by_reason.items()]
    return (f"Files passed over: {'; '.join(parts[:NAMES_LISTED])}.",) if parts else ()
