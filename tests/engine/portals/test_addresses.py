from urllib.parse import quote

import pytest

from engine import InputError
from engine.inputs import read
from engine.portals import Origin, download, refresh
from engine.portals.services.arcgis_layer import CodedValues
from tests.portal_services import ITEM

FILE = b"date,offense\n2024-01-13,Theft\n2024-01-14,Arson\n"
EITHER = quote("offense = 'Arson' OR offense = 'Robbery'")
LAYER = "/rest/services/Crime/FeatureServer"


@pytest.fixture
def portal(portal):
    del portal.rows[90:]
    for row in portal.rows[::3]:
        row["offense"] = "Arson"
    return portal


def offences(source):
    return read(source).data.details["offence"].value_counts().to_dict()


@pytest.mark.parametrize(
    "address",
    [
        f"/resource/abcd-1234.json?$where={EITHER}&$limit=5",
        "/resource/abcd-1234.csv?offense=Arson",
        f"/resource/abcd-1234.json?$query=SELECT * WHERE {EITHER} LIMIT 5",
        f"/Safety/Crime/abcd-1234/explore/query/SELECT%0A`offense`%0AWHERE {EITHER}/page/filter",
        f"{LAYER}/3/query?where={EITHER}&outFields=*&geometry=&returnDistinctValues=false&f=html",
        '/api/3/action/datastore_search?resource_id=r-1&filters={"offense":"Arson"}',
        f"/api/v2/sql?format=csv&q=SELECT * FROM crime WHERE {EITHER};",
        f"/api/v2/sql?q=SELECT date_from, offense FROM crime WHERE {EITHER}",
        "/explore/dataset/crime/table/?disjunctive.offense&refine.offense=Arson",
        "/explore/dataset/crime/map/?exclude.offense=Theft",
        f"/api/explore/v2.1/catalog/datasets/crime/records?where={EITHER}&limit=20",
    ],
)
def test_a_pasted_filter_is_kept_beside_the_dates(portal, address):
    source = download(Origin(portal.root + address, "2024-01-04", column="date_from"))[0]
    late = [row for row in portal.rows[::3] if row["date_from"].day >= 4]
    assert offences(source) == {"Arson": len(late)}


@pytest.mark.parametrize(
    "address",
    [
        "/resource/abcd-1234.json?$group=offense",
        "/resource/abcd-1234.json?$query=SELECT offense, count(*) GROUP BY offense",
        f"{LAYER}/3/query?outStatistics=[]",
        "/datasets/city::crime/explore?filters=eyJhIjpbMV19",
        "/explore/dataset/crime/table/?q=arson",
    ],
)
def test_a_filter_that_cannot_be_kept_is_refused_and_not_dropped(portal, address):
    with pytest.raises(InputError, match="cannot be carried over"):
        download(Origin(portal.root + address))


@pytest.mark.parametrize(
    "address",
    [
        "/Safety/Crime/abcd-1234/about_data?referrer=embed",
        "/d/abcd-1234",
        "/api/views/abcd-1234/rows.csv?accessType=DOWNLOAD",
        LAYER,
        "/datasets/crime/about",
        f"/datasets/{ITEM}_3/explore",
        f"/maps/{ITEM}",
        f"/home/item.html?id={ITEM}&sublayer=3",
        "/dataset/crime",
        "/tables/crime/public",
    ],
)
def test_a_page_or_a_service_leads_to_its_table(portal, address):
    assert offences(download(Origin(portal.root + address))[0]) == {"Theft": 60, "Arson": 30}


def test_an_address_with_several_tables_lists_them(portal):
    portal.layers = [{"id": 0, "name": "Stations"}, {"id": 3, "name": "Crime"}]
    with pytest.raises(InputError, match=r"Stations \(http.*/0\); Crime \(http.*/3\)"):
        download(Origin(portal.root + LAYER))
    portal.files["/2023.csv"] = FILE
    portal.resources = [{"id": "r-2", "format": "CSV", "url": f"{portal.root}/2023.csv"}]
    with pytest.raises(InputError, match=r"2 tables.*resource/r-2"):
        download(Origin(f"{portal.root}/dataset/crime"))
    assert download(Origin(f"{portal.root}/dataset/crime/resource/r-2"))[0].content == FILE


@pytest.mark.parametrize(
    "path", ["/files/2023-2024/crime.csv", "/reports/crime/2023-2024", "/files/july-2024"]
)
def test_a_folder_named_like_a_socrata_id_is_a_plain_file_and_gets_no_token(portal, path):
    portal.files[path] = FILE
    assert download(Origin(portal.root + path), "s3cret")[0].content == FILE
    assert {token for _, token in portal.requests} == {None}


def test_a_page_of_no_known_portal_is_called_a_page(portal):
    portal.files["/crime"] = b"<!DOCTYPE html><html><body>Crime</body></html>"
    with pytest.raises(InputError, match="web page"):
        download(Origin(f"{portal.root}/crime"))


def test_coded_values_arrive_as_names_and_a_refresh_never_mixes_the_two(portal):
    for row in portal.rows:
        row["offense"] = {"Theft": 23, "Arson": 200}[row["offense"]]
    portal.rows[1]["offense"] = 99
    held, origin = download(Origin(portal.arcgis))
    names = [{"code": 23, "name": "Larceny"}, {"code": 200, "name": "Arson"}]
    portal.domain = {"type": "codedValue", "codedValues": names}
    assert offences(refresh(held, origin)[0]) == {"Larceny": 59, "Arson": 30, "99": 1}


def test_a_subtype_gives_a_code_its_own_name():
    def domain(name):
        return {"type": "codedValue", "codedValues": [{"code": 1, "name": name}]}

    coded = CodedValues(
        {
            "fields": [{"name": "Kind"}, {"name": "detail", "domain": domain("Other")}],
            "typeIdField": "KIND",
            "types": [
                {"id": 5, "name": "Burglary", "domains": {"detail": domain("Dwelling")}},
                {"id": 6, "name": "Theft", "domains": {"detail": {"type": "inherited"}}},
            ],
        }
    )
    assert coded.named({"Kind": 5, "detail": 1}) == {"Kind": "Burglary", "detail": "Dwelling"}
    assert coded.named({"Kind": 6, "detail": 1}) == {"Kind": "Theft", "detail": "Other"}


def test_two_datasets_never_share_a_stored_name(portal, document):
    whole = document("download", portal.arcgis)["name"]
    other = f"{portal.root}/another-city{LAYER}/3/query?where={EITHER}"
    part = document("download", other)["name"]
    portal.add()
    assert document("download", f"stored:{part}")["name"] == part != whole
    assert document("download", portal.arcgis, "--from", "2024-01-01")["name"] == whole
    assert [document("check", f"stored:{name}")["rows_used"] for name in (whole, part)] == [91, 30]
