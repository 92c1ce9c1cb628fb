"""JSON of every shape gives the table that it holds."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError
from engine.inputs import ReadOptions, Source
from engine.inputs.files import json_stream
from engine.inputs.files.table import read_table
from tests.engine.inputs.exports import FEATURES, FIELDS, FRAME, POINTS, assert_is_the_export
from tests.tables import read_text

RECORDS, ROWS = FRAME.to_dict("records"), FRAME.to_numpy().tolist()
PAIRS = list(zip(FIELDS, POINTS, strict=True))


def web_mercator(longitude, latitude):
    north = np.log(np.tan(np.radians(45 + latitude / 2)))
    return {"x": 6_378_137 * np.radians(longitude), "y": 6_378_137 * north}


SHAPES = {
    "records": RECORDS,
    "nested": [f | {"location": {"latitude": str(y), "longitude": str(x)}} for f, (x, y) in PAIRS],
    "a nested point": [f | {"at": {"type": "Point", "coordinates": p}} for f, p in PAIRS],
    "GeoJSON": {"type": "FeatureCollection", "features": FEATURES},
    "CKAN": {"success": True, "result": {"fields": [{"id": h} for h in FRAME], "records": RECORDS}},
    "CKAN's dump": {"fields": [{"id": h} for h in FRAME], "records": ROWS},
    "Socrata's rows": {
        "meta": {
            "view": {
                "columns": [
                    {"name": "start", "fieldName": ":created_at"},
                    *({"name": h, "fieldName": h} for h in FRAME),
                ]
            }
        },
        "data": [["2025-06-01T04:00:00", *row] for row in ROWS],
    },
    "ArcGIS": {
        "spatialReference": {"wkid": 102100, "latestWkid": 3857},
        "fields": [{"name": "occurred", "type": "esriFieldTypeDate"}],
        "features": [
            {
                "attributes": f | {"occurred": int(pd.Timestamp(f["occurred"]).timestamp()) * 1000},
                "geometry": web_mercator(*p),
            }
            for f, p in PAIRS
        ],
    },
    "Opendatasoft": [{"fields": f | {"geo_point_2d": p[::-1]}} for f, p in PAIRS],
    "search hits": {"hits": {"hits": [{"_source": record} for record in RECORDS]}},
    "rows under a header": {"values": [list(FRAME), *ROWS]},
    "by column": FRAME.to_dict("list"),
    "by column and number": FRAME.to_dict(),
    "by id": FRAME.to_dict("index"),
    "split": FRAME.to_dict("split"),
    "a list for each half": {"early": RECORDS[:15], "late": RECORDS[15:]},
    "grouped": [{"zone": z, "incidents": RECORDS[20 * z : 20 * z + 20]} for z in (0, 1)],
}


@pytest.mark.parametrize("window", [json_stream.WINDOW, 600], ids=["whole", "streamed"])
@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape(shape, window, monkeypatch):
    monkeypatch.setattr(json_stream.JsonStream.short_value, "__defaults__", (window,))
    assert_is_the_export(json.dumps(SHAPES[shape], indent=1, ensure_ascii=False))


@pytest.mark.parametrize("entries", [RECORDS, FEATURES, [RECORDS[:9], RECORDS[9:]]])
def test_one_value_a_line(entries):
    assert_is_the_export("\n".join(map(json.dumps, entries)).encode("utf-16"))


def test_a_portals_page_says_that_it_is_not_all():
    assert "40 of 900" in assert_is_the_export(json.dumps({"total": 900, "records": RECORDS}))
    cut = {"features": FEATURES, "properties": {"exceededTransferLimit": True}}
    assert "only the first 40" in assert_is_the_export(json.dumps(cut))


def test_another_list_is_named():
    document = {"incidents": RECORDS, "codes": [{"code": 1}, {"code": 2}]}
    assert "passed over: codes" in assert_is_the_export(json.dumps(document))


def test_a_header_in_brackets_is_not_json():
    assert len(read_text("[Date],[Beat]\n2024-01-13,a\n2024-01-15,b").data) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (json.dumps(RECORDS)[:-1], "stops short"),
        ('[{"date": "2024-01-13"} {"date": 2}]', "not valid JSON at character 25"),
        ('{"error": {"message": "Token required"}}', "Token required"),
        ('{"type": "FeatureCollection", "features": []}', "no records"),
        ("[" * 100_000, "nested past the limit"),
        ("[" + '{"a":' * 40 + "1" + "}" * 40 + "]", "nested past the limit"),
        (json.dumps([{f"k{i}": 1} for i in range(1001)]), "columns, and the limit"),
    ],
    ids=range(7),
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        read_text(text)


CELLS = st.text('a1,:"\\{]é𝒳', max_size=8)


@given(st.lists(st.tuples(CELLS, st.integers(), st.none() | CELLS), min_size=1, max_size=30))
def test_cells_come_back_as_they_were_written(rows):
    text = json.dumps([{"a": a, "b": {"c": c, "d": d}} for a, c, d in rows])
    columns = read_table(Source("test", text.encode()), ReadOptions()).columns
    assert columns["a"].to_pylist() == [row[0] for row in rows]
    assert columns["b.c"].to_pylist() == [str(row[1]) for row in rows]


KEYS = st.sampled_from(
    ["date", "features", "geometry", "type", "coordinates", "fields", "columns", "x", "0", "\ud800"]
)
LEAVES = st.sampled_from([None, True, 1.5, 10**30, "2024-01-13", "Point", "Feature", "\ud800", ""])


@given(
    st.recursive(
        LEAVES, lambda inner: st.lists(inner) | st.dictionaries(KEYS, inner), max_leaves=12
    )
)
def test_any_document_gives_data_or_a_refusal(document):
    try:
        report = read_text(json.dumps({"data": document})).report
    except InputError as error:
        assert str(error).endswith(".")
    else:
        assert report.rows_read == report.rows_used + sum(report.set_aside.values())
