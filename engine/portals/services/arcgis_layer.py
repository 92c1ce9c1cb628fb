"""What an ArcGIS layer's description says about its values: their codes, and their time zone."""

import hashlib
from typing import Any

# ArcGIS names zones as Windows does: each with a place in it, and its winter hours ahead of UTC.
WINDOWS_ZONES = {
    "Hawaiian": ("Pacific/Honolulu", -10),
    "Alaskan": ("America/Anchorage", -9),
    "Pacific": ("America/Los_Angeles", -8),
    "Mountain": ("America/Denver", -7),
    "US Mountain": ("America/Phoenix", -7),
    "Central": ("America/Chicago", -6),
    "Canada Central": ("America/Regina", -6),
    "Eastern": ("America/New_York", -5),
    "US Eastern": ("America/Indiana/Indianapolis", -5),
    "Atlantic": ("America/Halifax", -4),
    "GMT": ("Europe/London", 0),
    "W. Europe": ("Europe/Berlin", 1),
    "Romance": ("Europe/Paris", 1),
    "W. Australia": ("Australia/Perth", 8),
    "E. Australia": ("Australia/Brisbane", 10),
    "AUS Eastern": ("Australia/Sydney", 10),
    "New Zealand": ("Pacific/Auckland", 12),
}
Names = dict[str, dict[str, str]]


def has_no_zone(about: dict[str, Any]) -> bool:
    """Such a layer sends its wall-clock times as if they were UTC."""
    declared = (about.get("dateFieldsTimeReference") or {}).get("timeZone")
    return bool(about.get("datesInUnknownTimezone")) or declared == "Unknown"


def declared_zone(about: dict[str, Any]) -> str | None:
    """UTC is what a layer says when its publisher said nothing, so it does not count."""
    for kind in ("preferredTimeReference", "dateFieldsTimeReference"):
        reference = about.get(kind) or {}
        if (named := reference.get("timeZoneIANA") or "UTC") not in ("UTC", "Etc/UTC"):
            return named
        if found := WINDOWS_ZONES.get(str(reference.get("timeZone")).replace(" Standard Time", "")):
            summer = reference.get("respectsDaylightSaving", True)
            return found[0] if summer else f"Etc/GMT{-found[1]:+d}"
    return None


class CodedValues:
    """A field's codes have names, and a row's type or subtype may give the same code another."""

    def __init__(self, about: dict[str, Any]) -> None:
        self._names = _names({field["name"]: field.get("domain") for field in about["fields"]})
        self._by_type: dict[str, Names] = {}
        field = about.get("subtypeField") or about.get("typeIdField") or ""
        spelt = {each["name"].casefold(): each["name"] for each in about["fields"]}
        self._type_field = spelt.get(field.casefold())
        for kind in about.get("subtypes") or about.get("types") or ():
            if self._type_field:
                code = str(kind["code"] if "code" in kind else kind["id"])
                self._by_type[code] = _names(kind.get("domains") or {})
                self._names.setdefault(self._type_field, {}).setdefault(code, kind["name"])

    @property
    def fingerprint(self) -> str | None:
        tables = repr((self._names, self._by_type)).encode()
        return hashlib.sha256(tables).hexdigest()[:16] if self._names else None

    def named(self, attributes: dict[str, Any]) -> dict[str, Any]:
        """A code with no name stays as it is."""
        own = self._by_type.get(str(attributes.get(self._type_field or "")), {})
        return attributes | {
            field: names.get(str(attributes[field]), attributes[field])
            for field, names in (self._names | own).items()
            if field in attributes
        }


def _names(domains: dict[str, Any]) -> Names:
    return {
        field: {str(value["code"]): value["name"] for value in domain["codedValues"]}
        for field, domain in domains.items()
        if domain and domain.get("codedValues")
    }
