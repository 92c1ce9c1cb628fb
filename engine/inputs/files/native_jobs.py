"""The script that `apart.py` starts. It imports nothing of the engine, so that it starts fast."""

import json
import sys
from pathlib import Path
from typing import Any

DRIVERS = {"ESRI Shapefile", "GPKG"}
WORKBOOK_MEMORY = 1_500_000_000


def only_named_drivers() -> None:
    """Take every other driver out of GDAL. Some open the files or addresses a file names."""
    import pyogrio
    from pyogrio._ogr import _register_drivers

    others = set(pyogrio.list_drivers()) - DRIVERS
    pyogrio.set_gdal_config_options(
        {"GDAL_SKIP": ",".join(others), "SHAPE_RESTORE_SHX": True, "GDAL_PAM_ENABLED": False}
    )
    _register_drivers()
    if set(pyogrio.list_drivers()) != DRIVERS:
        raise RuntimeError("GDAL kept drivers that it was told to skip")


def layer(path: Path, wanted: str | None, most_rows: int, most_bytes: int) -> dict[str, Any]:
    """Write the wanted layer, or the longest, beside the file in Arrow's format."""
    only_named_drivers()
    import pyarrow as pa
    import pyogrio

    about = {name: pyogrio.read_info(path, layer=name) for name, _ in pyogrio.list_layers(path)}
    name = wanted if wanted in about else max(about, key=lambda each: about[each]["features"])
    rows, columns = about[name]["features"], len(about[name]["fields"])
    answer = {"layers": list(about), "layer": name, "rows": rows, "columns": columns, "bytes": 0}
    if rows > most_rows:
        return answer
    options = {"use_pyarrow": True, "datetime_as_string": True, "batch_size": 2000}
    with (
        pyogrio.open_arrow(path, layer=name, **options) as (meta, batches),
        pa.ipc.new_stream(str(path.with_name("layer.arrow")), batches.schema) as file,
    ):
        answer["rows"] = 0
        for batch in batches:
            answer["rows"] += len(batch)
            answer["bytes"] += batch.nbytes
            if answer["rows"] > most_rows or answer["bytes"] > most_bytes:
                break
            file.write_batch(batch)
    shaped = meta["geometry_type"] is not None
    return answer | {
        "crs": meta["crs"],
        "shapes": shaped and (meta["geometry_name"] or "wkb_geometry"),
    }


def workbook(path: Path, most_cells: int) -> dict[str, int]:
    """The largest sheet's rows and columns, and the length of all the text."""
    if sys.platform == "linux":
        import resource

        ceiling = resource.getrlimit(resource.RLIMIT_AS)[1]
        limit = WORKBOOK_MEMORY if ceiling < 0 else min(ceiling, WORKBOOK_MEMORY)
        resource.setrlimit(resource.RLIMIT_AS, (limit, ceiling))
    from python_calamine import CalamineWorkbook

    with path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    answer = {"rows": 0, "columns": 0, "bytes": 0}
    for sheet in map(book.get_sheet_by_name, book.sheet_names):
        rows, columns = (edge + 1 for edge in sheet.end or (0, 0))
        if rows * columns > answer["rows"] * answer["columns"]:
            answer |= {"rows": rows, "columns": columns}
        if rows * columns > most_cells:
            break
        answer["bytes"] += sum(len(c) for row in sheet.to_python() for c in row if type(c) is str)
    return answer


if __name__ == "__main__":
    job: Any = {"layer": layer, "workbook": workbook}[sys.argv[1]]
    json.dump(job(Path(sys.argv[2]), *json.loads(sys.argv[3])), sys.stdout)
