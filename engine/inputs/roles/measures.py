"""Which columns of a summary table hold the period, the count, the population and so on."""

import re

import numpy as np

from engine.datasets.states import state_code
from engine.inputs.cells.calendar import named_periods
from engine.inputs.cells.calendar_words import plain
from engine.inputs.cells.period_names import month_number, names_years, quarter_number
from engine.inputs.cells.tallies import is_suppressed
from engine.inputs.roles.choice import Roles, assign, free
from engine.inputs.roles.profile import Profile, mostly

WORDS = {
    "count": "count counts n total number freq frequency incidents events cases crimes offenses "
    "offences shootings deaths homicides burglaries robberies thefts calls y qty quantity num "
    "victims frecuencia frequencia cantidad conteo casos delitos hechos denuncias quantidade qtd "
    "qtde ocorrencias nombre faits anzahl faelle falle straftaten aantal totaal misdrijven totale "
    "delitti reati",
    "population": "population pop exposure residents inhabitants denominator poblacion "
    "populacao habitantes einwohner inwoners popolazione",
    "rate": "rate rates tasa taxa taux tasso",
    "ratio": "per ratio index change relatief relative average mean haeufigkeitszahl hz",
    "subset": "cleared clearances solved arrests charged attempts attempted unfounded suspects "
    "offenders davon versuche aufgeklart aufgeklarte aufgeklaerte tatverdachtige tatverdaechtige "
    "opgehelderde verdachten esclarecidos detenidos tentativas elucides previous prior ytd "
    "excluding",
    "standard_error": "se stderr sem error err",
    "sample_size": "sample samplesize size n respondents",
    "percent": "percent pct percentage share proportion approve approval support yes",
    "value": "value values obs valor valeur wert waarde valore",
    "series": "series variable indicator name measure",
    "identifier": "id no nbr key unnamed code fips case record row report latitude longitude lat "
    "lon lng hour time beat zone district precinct",
    "calendar": "year yr month quarter qtr week date period day ano anio anno annee jahr "
    "jaar mes mese mois monat maand trimestre quartal kwartaal periodo periode perioden zeit fecha",
}
PLAIN_COUNTS = (
    *("count", "counts", "incidents", "total", "n"),
    *("cantidad", "quantidade", "qtd", "anzahl", "aantal"),
)
_PARTS = {
    "day": "day dia tag dag jour giorno",
    "month": "month mo mes mese mois monat maand",
    "quarter": "quarter qtr trimestre quartal kwartaal",
    "week": "week semana semaine woche",
}
_AMOUNT = re.compile(r"(?i)count|total|[\W_]of[\W_]|^n_|^num_|rate")


def words_of(profile: Profile) -> set[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", profile.header).replace("%", " percent ")
    return set(re.findall(r"[a-z]+", plain(spaced)))


def says(profile: Profile, meaning: str) -> bool:
    return not words_of(profile).isdisjoint(WORDS[meaning].split())


def labels_rows(profile: Profile) -> bool:
    """Whether a column numbers or dates the rows, and measures nothing."""
    words = words_of(profile)
    if re.search(r"(?i)(year|month|week|day|quarter)[\W_]*(number|num|no)$", profile.header):
        return True
    if profile.header.lower() in ("index", "column 1") or (
        words and words <= set(WORDS["calendar"].split())
    ):
        return True
    if profile.says("year") and mostly(np.abs(profile.numbers - 2000) < 50):
        return True
    numbered = profile.says("id") and profile.says("incident", "offence", "case")
    return (says(profile, "identifier") or numbered) and not _AMOUNT.search(profile.header)


def measures(roles: Roles, profiles: list[Profile]) -> list[Profile]:
    """The free columns of numbers that measure something."""
    return [
        p
        for p in free(roles, profiles)
        if _holds_figures(p) and not p.is_date and not labels_rows(p)
    ]


def _holds_figures(profile: Profile) -> bool:
    if profile.is_numeric or not np.isfinite(profile.numbers).any():
        return profile.is_numeric
    return bool(np.mean(np.isfinite(profile.numbers) | is_suppressed(profile.values)) > 0.95)


def is_whole(profile: Profile) -> bool:
    numbers = profile.numbers[~np.isnan(profile.numbers)]
    if mostly(numbers == np.round(numbers)):
        return True
    # In much of the world, 1.234 is over a thousand.
    grouped = [re.fullmatch(r"0|[1-9]\d{0,2}(\.\d{3})*|\D*", text) for text in profile.texts]
    return bool(len(numbers)) and all(grouped) and not all(numbers % 1)


def _are_serials(profile: Profile) -> bool:
    """Whether the numbers could be Excel's for days from 1954 to 2064."""
    return mostly(np.abs(profile.numbers - 40_000) < 20_000)


def find_period(profiles: list[Profile], roles: Roles, role: str) -> None:
    """A column of dates or period names, or a year column beside a month, quarter or week."""

    def score(profile: Profile) -> float:
        if not len(profile.values):
            return 0
        if named := named_periods(profile.values):
            # A count can look like a year, so bare numbers need a name, or must run in a row.
            if profile.is_numeric and not says(profile, "calendar"):
                if profile.variety < 0.2 * len(profile.values) and any(
                    map(_part_of_year, profiles)
                ):
                    return 0.6
                span = np.nanmax(profile.numbers) - np.nanmin(profile.numbers)
                return 0.5 * (profile.variety == len(profile.values) and span < 2 * profile.variety)
            return 1 if named.period == "year" else 3
        if names_years(profile.header) and mostly(np.abs(profile.numbers - 50) < 50):
            return 0.7
        if says(profile, "calendar") and labels_rows(profile) and _are_serials(profile):
            return 2
        if profile.is_date and profile.variety == 1:
            return 0.3
        return profile.is_date * (2.5 - 0.1 * profile.says("end") - profile.says("clerical"))

    if role in roles:
        return
    assign(roles, role, profiles, score)
    chosen = next((p for p in profiles if (p.header,) == roles.get(role)), None)
    if chosen and score(chosen) <= 1:
        parts = {part: p.header for p in free(roles, profiles)[::-1] if (part := _part_of_year(p))}
        if "day" in parts and "month" in parts:
            roles[role] += (parts["month"], parts["day"])
        else:
            roles[role] += tuple(
                parts[part] for part in ("month", "quarter", "week") if part in parts
            )[:1]


def _part_of_year(profile: Profile) -> str:
    """Whether a column holds days, months, quarters or weeks that need a year beside them."""
    name = re.sub(
        r"name|nombre|number|num|no\b|[\W_]|report(ed)?|occ|incident|financial|fiscal|calendar",
        "",
        plain(profile.header),
    )
    for part, words in _PARTS.items():
        if name in words.split() and len(profile.values):
            return part
    for part, number in (("month", month_number), ("quarter", quarter_number)):
        if 1 < profile.variety < 30 and mostly(
            np.array([number(text) > 0 for text in set(profile.texts)])
        ):
            return part
    return ""


def find_count(profiles: list[Profile], roles: Roles) -> None:
    """The population, then the column named like a count, or the only one left."""
    assign(
        roles,
        "population",
        measures(roles, profiles),
        lambda p: says(p, "population") and not says(p, "rate"),
    )
    candidates = [
        p for p in measures(roles, profiles) if not says(p, "rate") and not says(p, "percent")
    ]
    if len(candidates) == 1:
        roles.setdefault("count", (candidates[0].header,))
    named = [p for p in candidates if (says(p, "count") or says(p, "value")) and is_whole(p)]
    whole = [p for p in named if not says(p, "subset") and not says(p, "ratio")]
    for shortlist in (
        [p for p in named if p.header.lower() in PLAIN_COUNTS[:2]],
        [p for p in named if p.header.lower() in PLAIN_COUNTS],
        named,
        whole,
        # "Thefts", beside "thefts by day" and "thefts by night".
        [p for p in whole if sum(words_of(p) < words_of(q) for q in whole) > len(whole) / 2],
        [p for p in whole if "victims" not in words_of(p)],
        [p for p in candidates if p.header.lower() in ("value", "obs_value")],
    ):
        if len(shortlist) == 1:
            roles.setdefault("count", (shortlist[0].header,))


def state_share(profile: Profile) -> float:
    """The share of a column's cells that name a US state. Numbers need a header that says so."""
    named = re.search("state|fips|geoid|^region$", profile.header.lower())
    if not len(profile.values) or (profile.is_numeric and not named):
        return 0
    return float(np.mean([state_code(text) is not None for text in profile.texts[:300]]))
