"""Months and weekdays in English, Spanish, Portuguese, French, German, Dutch and Italian."""

import unicodedata

_MONTHS = (
    "january enero janeiro janvier januar janner januari gennaio",
    "february febrero fevereiro fevrier februar februari febbraio",
    "march marzo marco mars marz maerz maart mrt mrz",
    "april abril avril aprile",
    "may mayo maio mai mei maggio",
    "june junio junho juin juni giugno",
    "july julio julho juillet juli luglio",
    "august agosto aout augustus",
    "september septiembre setiembre setembro septembre settembre",
    "october octubre outubro octobre oktober ottobre",
    "november noviembre novembro novembre",
    "december diciembre dezembro decembre dezember dicembre",
)
_WEEKDAYS = (
    "monday lunes segunda lundi montag maandag lunedi",
    "tuesday martes terca mardi dienstag dinsdag martedi",
    "wednesday miercoles quarta mercredi mittwoch woensdag mercoledi",
    "thursday jueves quinta jeudi donnerstag donderdag giovedi",
    "friday viernes sexta vendredi freitag vrijdag venerdi",
    "saturday sabado samedi samstag zaterdag sabato",
    "sunday domingo dimanche sonntag zondag domenica",
)


def plain(text: str) -> str:
    """In lower case and without accents."""
    if not text.isascii():
        parts = unicodedata.normalize("NFKD", text)
        text = "".join(part for part in parts if not unicodedata.combining(part))
    return text.lower()


def _numbered(lines: tuple[str, ...], first: int) -> dict[str, int]:
    """Each name and abbreviation with its number, but for those that two names share."""
    found: dict[str, set[int]] = {}
    for number, line in enumerate(lines, first):
        for name in line.split():
            for spelling in (name[:3], name[:4], name[:5], name):
                found.setdefault(spelling, set()).add(number)
    return {spelling: min(numbers) for spelling, numbers in found.items() if len(numbers) == 1}


MONTHS = _numbered(_MONTHS, 1)
WEEKDAYS = _numbered(_WEEKDAYS, 0)
