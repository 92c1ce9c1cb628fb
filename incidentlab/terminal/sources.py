"""From a command's words to the file that they name, and how to read it."""

from datetime import date

from engine import InputError
from engine.inputs import ReadOptions, Source
from engine.samples import open_sample
from engine.store import Store
from incidentlab.terminal.options import CommonOptions


def open_source(text: str) -> Source:
    """A file, a folder, sample:NAME, or stored:NAME."""
    if text.startswith("stored:"):
        return Store().datasets.open(Store().datasets.find(text.removeprefix("stored:")))
    if text.startswith("sample:"):
        return open_sample(text.removeprefix("sample:"))
    return Source.from_path(text)


def read_options(options: CommonOptions) -> ReadOptions:
    if options.day_first and options.month_first:
        raise InputError("Pass --day-first or --month-first, not both.")
    columns: dict[str, list[str]] = {}
    for role, header in _pairs(options.column, "--column ROLE=HEADER"):
        columns.setdefault(role.replace("offense", "offence"), []).append(header)
    rules = dict(_pairs(options.rule, "--rule NAME=CHOICE"))
    return ReadOptions(
        columns=columns,
        where=tuple(options.where or ()),
        date_from=parse_day(options.date_from, "--from"),
        date_to=parse_day(options.date_to, "--to"),
        timezone=options.timezone,
        day_first=options.day_first if options.day_first or options.month_first else None,
        rules=rules | ({"heaped": options.heaped} if options.heaped else {}),
        encoding=options.encoding,
        separator=options.separator,
        header_row=options.header_row,
        sheet=options.sheet,
        kind=options.kind,
        crs=options.crs,
        units=options.units,
    )


def _pairs(texts: list[str] | None, form: str) -> list[tuple[str, str]]:
    split = [text.partition("=") for text in texts or ()]
    for name, sign, _ in split:
        if not sign:
            raise InputError(f'"{name}" needs the form {form}.')
    return [(name.strip().lower(), value.strip()) for name, _, value in split]


def parse_day(text: str | None, flag: str) -> date | None:
    try:
        return date.fromisoformat(text) if text else None
    except ValueError as error:
        raise InputError(f'{flag} needs a date such as 2024-01-31, not "{text}".') from error
