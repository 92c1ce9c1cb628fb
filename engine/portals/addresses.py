"""From an address that a user pasted to the table behind it."""

from engine.errors import InputError
from engine.portals.client import Client
from engine.portals.services import arcgis, carto, ckan, hub, opendatasoft, socrata
from engine.portals.services.base import Address, Service

# Each gives a service, another address to follow, or None. The surest patterns go first.
FINDERS = (arcgis.find, carto.find, opendatasoft.find, hub.find, socrata.find, ckan.find)
MOST_LINKS = 3


def resolve(text: str, client: Client) -> Service | Address:
    """A portal's table, or the address of a plain file."""
    for _ in range(MOST_LINKS):
        address = Address.parse(text)
        found = next(filter(None, (find(address, client) for find in FINDERS)), None)
        if not isinstance(found, str):
            return found or address
        text = found
    raise InputError("This page only leads to other pages. Give the address of the table itself.")
