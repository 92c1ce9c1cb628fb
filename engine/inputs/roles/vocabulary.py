"""The words that headers are made of, and what each suggests. No city has its own entry."""

import re
import unicodedata
from functools import lru_cache

MEANINGS = {
    "date": "date dates dat dt dte datum fecha datetime timestamp stamp when",
    "time": "time tm tme tim zeit uhrzeit hora heure hhmm tod",
    "hour": "hour hours hr hrs stunde hh",
    "minute": "minute minutes mins",
    "year": "year yr yyyy",
    "month": "month mon mm",
    "day": "day dd",
    "week": "week weekday dow",
    "start": "start started starting strt from fr frm begin beginning began beg first earliest "
    "early min after 1 anfang beginn von inicio debut",
    "end": "end ended ending to thru through until till last latest late max before finish stop "
    "poss possible 2 ende bis fin",
    "occurred": "occur occurs occurred occured occurrence occurence occurance occurrance occ occr "
    "committed happened",
    "incident": "incident inc inci event",
    "case": "case complaint cmplnt ccn dr file rms",
    "report": "report reported reporting rpt rptd rep notified",
    "clerical": "entered entry created creation update updated modified edited edit cleared "
    "clearance closed close approved approval arrest arrested birth dob disposition status load "
    "loaded upload export exported extract refresh published court processed",
    "response": "call cfs received dispatch dispatched arrived arrival enroute service",
    "duration": "duration elapsed length response delay",
    "id": "id no num nbr nr number nummer key ref reference identifier uid guid",
    "row": "object row record index fid oid unnamed",
    "person": "victim suspect person officer badge phone offender involvement invl",
    "offence": "offense offence offenses offences ofns crime crm ucr nibrs ibr ibrs charge delikt "
    "violation",
    "category": "category cat type typ class classification group literal nature primary",
    "description": "description desc descr descript text name",
    "code": "code cd",
    "beat": "beat psa",
    "precinct": "precinct pct sector",
    "district": "district dist zone division area",
    "neighbourhood": "neighborhood neighbourhood ward borough boro community suburb region",
    "civic": "voting council census tract congressional school computed",
    "state": "state",
    "place": "premise premises premis prem place venue property",
    "location": "location loc",
    "address": "address addr block street zip city",
    "latitude": "latitude lat",
    "longitude": "longitude long lon lng",
    "filler": "of on the at",
}
_MEANING = {word: meaning for meaning, words in MEANINGS.items() for word in words.split()}

OFFENCE_VALUE = re.compile(
    r"theft|larceny|burgl|robber|assault|homicide|murder|rape|fraud|forgery|vandal|arson|drug|"
    r"narcotic|weapon|trespass|battery|stolen|stealing|shoplift|mischief|damage|break|harras|harass",
    re.I,
)


@lru_cache(maxsize=4096)
def meanings(header: str) -> frozenset[str]:
    """What a header's words suggest. "DateTimeFrom" and "datetimefrom" give the same answer."""
    plain = unicodedata.normalize("NFKD", header).encode("ascii", "ignore").decode()
    if re.fullmatch(r"Column \d+", plain):
        return frozenset()
    plain = re.sub(r" \(\d+\)$", "", plain).replace("#", " no ")
    found = {
        _MEANING[word]
        for piece in re.findall(r"[a-z]+|\d+", plain.lower())
        for word in _split(piece) or _ends(piece)
    }
    return frozenset(found - {"filler"})


def _split(piece: str) -> list[str]:
    """The known words that a run of letters consists of entirely, longest first."""
    if piece in _MEANING:
        return [piece]
    if len(piece) <= 40:
        for cut in range(len(piece) - 2, 1, -1):
            if piece[:cut] in _MEANING and (rest := _split(piece[cut:])):
                return [piece[:cut], *rest]
    return []


def _ends(piece: str) -> list[str]:
    """Known words at either end of a run of letters, if long enough not to be chance."""
    for cut in range(2, min(len(piece), 40) - 3):
        for part in (piece[cut:], piece[:-cut]):
            if (words := _split(part)) and max(map(len, words)) >= 4:
                return words
    return []
