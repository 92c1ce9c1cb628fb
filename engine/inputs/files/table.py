"""A source as one table, however many files it holds."""

from dataclasses import replace

from engine.errors import InputError
from engine.inputs.cells.period_names import heading
from engine.inputs.files.across import lengthen
from engine.inputs.files.bundle import join_files
from engine.inputs.files.delimited import read_delimited
from engine.inputs.files.footer import without_second_table
from engine.inputs.files.gis import read_gis
from engine.inputs.files.json_tables import read_json
from engine.inputs.files.source import Source
from engine.inputs.files.text_table import Table, table_of
from engine.inputs.files.typed_files import read_parquet, read_workbook
from engine.inputs.files.unpack import Member, Unpacked, unpack
from engine.inputs.options import ReadOptions

MOST_SHEETS = 60
READERS = {
    "text": read_delimited,
    "workbook": read_workbook,
    "parquet": read_parquet,
    "json": read_json,
}


def read_table(source: Source, options: ReadOptions) -> Table:
    found = unpack(source.name, source.content)
    if not found.members:
        others = "; ".join(f"{name}: {why}" for name, why in list(found.passed_over.items())[:5])
        raise InputError(
            f'"{source.name}" holds no table ({others or "it is empty"}). Choose another file.'
        )
    if len(found.members) == 1 and not found.passed_over:
        return _table(found.members[0], options)
    return join_files(found, options, _table)


def _table(member: Member, options: ReadOptions) -> Table:
    table = _one_table(member, options)
    sheets = [name for name in table.layout.get("sheets", "").split(", ") if heading(name)]
    if (
        options.sheet
        or table.layout.get("sheet") not in sheets
        or not 1 < len(sheets) <= MOST_SHEETS
    ):
        return table
    # Sheets named for their years or months are one series, like files that are named so.
    found = Unpacked(member.name, [replace(member, name=f"sheet {sheet}") for sheet in sheets])
    found.size = len(member.content)
    others = set(table.layout["sheets"].split(", ")) - set(sheets)
    found.passed_over = {f"sheet {name}": "not named for a period" for name in others}

    def sheet_of(part: Member, _: ReadOptions) -> Table:
        return _one_table(member, replace(options, sheet=part.name.removeprefix("sheet ")))

    return replace(join_files(found, options, sheet_of), layout={})


def _one_table(member: Member, options: ReadOptions) -> Table:
    if member.format in READERS:
        grid = READERS[member.format](member.name, member.content, options)
    else:
        grid = read_gis(member, options)
    return lengthen(member.name, without_second_table(table_of(member.name, grid)), options)
