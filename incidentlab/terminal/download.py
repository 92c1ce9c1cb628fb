"""`incidentlab download`."""

import json
import os
from dataclasses import replace

from engine import InputError
from engine.inputs import ReadOptions
from engine.inputs.files.table import read_table
from engine.portals import Origin, refresh
from engine.portals.kept import keep_download, origin_of, unfinished_in
from engine.store import Store
from incidentlab.terminal.options import DownloadOptions
from incidentlab.terminal.progress import progress_bar
from incidentlab.terminal.sources import open_source, parse_day
from incidentlab.terminal.writing import write_files

TOKEN = "INCIDENTLAB_APP_TOKEN"


def run(source: str, options: DownloadOptions) -> None:
    first, last, date_column, out = options.first, options.last, options.date_column, options.out
    store = Store()
    held = open_source(source) if source.startswith("stored:") else None
    days = [day and str(parse_day(day, flag)) for day, flag in ((first, "--from"), (last, "--to"))]
    wanted = Origin(source, days[0], days[1], date_column) if not held else None
    origin = origin_of(store, held.sha256) if held else wanted
    if not origin or (held and (first or last or date_column)):
        raise InputError("Only a downloaded dataset can be refreshed, and it keeps its own dates.")
    origin = replace(origin, timezone=options.timezone or origin.timezone)
    token = os.environ.get(TOKEN)
    with progress_bar() as progress:
        table, origin = refresh(held, origin, token, progress, unfinished_in(store))
    rows = len(read_table(table, ReadOptions()))
    name = "download.xlsx" if table.content.startswith(b"PK") else "download.csv"
    if out:
        write_files({name: table.content}, out)
    try:
        table = keep_download(store, table, origin)
    except OSError as error:
        raise InputError(
            f"The store cannot be written to ({error.strerror}). Use --out, or mend its folder."
        ) from error
    key = table.sha256
    if options.json:
        files = [str(out / name)] if out else []
        document = {"id": key, "name": table.name, "rows": rows, "files": files}
        print(json.dumps(document | {"warnings": table.notes}))
    else:
        said = f'Stored {rows:,} rows. Use them as "stored:{table.name}" or stored:{key[:12]}.'
        print(said, *table.notes)
