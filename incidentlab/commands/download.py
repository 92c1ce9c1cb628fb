"""`incidentlab download`."""

import json
import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

TOKEN = "INCIDENTLAB_APP_TOKEN"


def download(
    source: Annotated[
        str,
        Argument(metavar="SOURCE", help="An address, a preset's name, or stored:NAME to refresh."),
    ],
    first: Annotated[str | None, Option("--from", metavar="DATE", help="First day.")] = None,
    last: Annotated[str | None, Option("--to", metavar="DATE", help="Last day, inclusive.")] = None,
    date_column: Annotated[
        str | None, Option(metavar="FIELD", help="[default: the incident's start]")
    ] = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="Also write the table here.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON document.")] = False,
) -> None:
    """Download from a Socrata portal or an ArcGIS layer into the store.

    The presets are dallas, cincinnati, cincinnati-2024, mother-jones and homicide-indicators. A
    Socrata app token is read from INCIDENTLAB_APP_TOKEN.
    """
    from engine import InputError
    from engine.inputs import ReadOptions
    from engine.inputs.files.table import read_table
    from engine.portals import Origin, refresh
    from engine.portals.kept import keep_download, origin_of
    from engine.store import Store
    from incidentlab.commands.job import open_source, parse_day, write_files
    from incidentlab.commands.progress import progress_bar

    store = Store()
    held = open_source(source) if source.startswith("stored:") else None
    days = [
        str(day) if day else None for day in (parse_day(first, "--from"), parse_day(last, "--to"))
    ]
    origin = (
        origin_of(store, held.sha256) if held else Origin(source, days[0], days[1], date_column)
    )
    if not origin or (held and (first or last or date_column)):
        raise InputError("Only a downloaded dataset can be refreshed, and it keeps its own dates.")
    with progress_bar() as progress:
        table, origin = refresh(held, origin, os.environ.get(TOKEN), progress)
    rows = len(read_table(table, ReadOptions()))
    name = "download.xlsx" if table.content.startswith(b"PK") else "download.csv"
    if out:
        write_files({name: table.content}, out)
    try:
        key = keep_download(store, table, origin)
    except OSError as error:
        raise InputError(
            f"The store cannot be written to ({error.strerror}). Use --out, or mend its folder."
        ) from error
    document = {
        "id": key,
        "name": table.name,
        "rows": rows,
        "files": [str(out / name)] if out else [],
        "warnings": table.notes,
    }
    said = " ".join(
        [
            f'Stored {rows:,} rows. Use them as "stored:{table.name}" or stored:{key[:12]}.',
            *table.notes,
        ]
    )
    print(json.dumps(document) if as_json else said)
