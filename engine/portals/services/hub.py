"""An ArcGIS Hub page, or an ArcGIS Online item, leads to the layer behind it."""

import re
from urllib.parse import unquote, urlencode

from engine.errors import InputError
from engine.portals.client import Client
from engine.portals.services.base import Address, cannot_carry

PAGE = re.compile(r"/(?:datasets|maps)/([^/.]+)(?:/(?:about|explore|api|data))?")
ITEM = re.compile(r"(.*)/home/item\.html")
ID = re.compile(r"([\da-f]{32})(?:_(\d+))?")
CATALOGUE = "/api/feed/dcat-us/1.1.json"


def find(address: Address, client: Client) -> str | None:
    layer = address.get("layer") or address.get("sublayer")
    if (item := ITEM.fullmatch(address.path)) and ID.fullmatch(address.get("id") or ""):
        about = f"{address.root}{item[1]}/sharing/rest/content/items/{address.get('id')}"
        behind = client.json(about, {"f": "json"}).get("url")
    elif page := PAGE.fullmatch(address.path):
        if not client.has_json(f"{address.root}/api/v3/datasets", {"page[size]": 1}):
            return None
        if address.get("filters"):
            raise cannot_carry("filters")
        behind = _service_of(page[1], address.root, client)
    else:
        return None
    if not behind or not re.search(r"(?i)/(Feature|Map)Server", behind):
        raise InputError(
            "No layer was found behind this page. Open its list of API resources, and give the "
            "address under GeoService; or download its file, and upload that."
        )
    if layer and layer.isdecimal():
        behind = f"{re.sub(r'/[0-9]+/?$', '', behind)}/{layer}"
    return f"{behind}?{urlencode(address.kept('where'))}".rstrip("?")


def _service_of(name: str, root: str, client: Client) -> str | None:
    if found := ID.fullmatch(name):
        about = client.json(f"{root}/api/v3/datasets/{name}", {})["data"]["attributes"]
        behind = about.get("url")
        return f"{behind}/{found[2]}" if found[2] and str(behind).endswith("Server") else behind
    if "::" in name:
        matches = client.json(f"{root}/api/v3/datasets", {"filter[slug]": name})["data"]
        return matches[0]["attributes"].get("url") if len(matches) == 1 else None
    # Many cities have a "crime-incidents", so a name with no owner is sought only on this site.
    services = {
        way.get("accessURL")
        for dataset in client.json(root + CATALOGUE, {})["dataset"]
        if re.split("/|::", unquote(dataset.get("landingPage") or ""))[-1] == name
        for way in dataset.get("distribution") or ()
        if "GeoService" in f"{way.get('title')} {way.get('format')}"
    }
    return services.pop() if len(services) == 1 else None
