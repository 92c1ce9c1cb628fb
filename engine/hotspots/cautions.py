"""What a reader must know before acting on a list of places."""

import re

import numpy as np

from engine.arrays import IntArray
from engine.datasets import Incidents
from engine.hotspots.backtest import Backtest
from engine.hotspots.names import commonest

FEWEST_POINTS, FEWEST_CAUGHT = 150, 10
_FOUND_BY_LOOKING = re.compile(
    r"drug|narcot|cannabis|mari[jh]uana|cocaine|heroin|controlled sub|paraphernalia|\bstops?\b|"
    r"stop and|frisk|prostitut|\bvice\b|\bd[uw]i\b|under the influence|warrant|loiter|liquor|"
    r"gambling|curfew|(weapons?|firearms?) (law|violation|offen)|dangerous weapons$|"
    r"possession of (a )?(weapon|firearm)|traffic (violation|offen)|betäubung",
    re.I,
)


def enforcement_warning(incidents: Incidents, target: IntArray) -> list[str]:
    """A warning if most of the rows `target` are offences that police find by looking."""
    found = [
        (name, count)
        for name, count in commonest(incidents.details, "offence", target)
        if _FOUND_BY_LOOKING.search(name) and not re.search(r"(theft|robbery|burglary)", name, re.I)
    ]
    share = np.sum([count for _, count in found]) / len(target)
    if share <= 0.5:
        return []
    return [
        f"{share:.0%} of these incidents are offences that police find by looking, such as "
        f'"{found[0][0]}". The list shows where officers already go, and sending more will confirm '
        "it. Choose offences that the public reports."
    ]


def scatter_warning(backtest: Backtest, land_km2: float) -> list[str]:
    """A warning unless the spots clearly caught more than twice their share of the land."""
    incidents = backtest.incidents.sum()
    by_chance = incidents * min(1, backtest.km2 / land_km2)
    enough = min(2 * by_chance, by_chance + 0.15 * incidents) + 2 * np.sqrt(by_chance)
    if backtest.caught[backtest.method].sum() >= max(enough, FEWEST_CAUGHT):
        return []
    return [
        "In earlier periods, spots picked this way caught little more than any land of the same "
        "size might have. These incidents are too scattered or too few for the list to be a "
        "guide: choose more offences or a longer period."
    ]


def location_warnings(unlocated: float, located: int, distinct: int, strays: int) -> list[str]:
    """`unlocated` is a share, and `distinct` counts the points that the `located` lie on."""
    found = []
    if unlocated > 0.1:
        found.append(
            f"{unlocated:.0%} of these incidents have no location. They are in none of the "
            "figures, and places whose addresses are hard to look up may be missed."
        )
    if distinct < FEWEST_POINTS and located > 5 * distinct:
        found.append(
            f"The incidents lie on only {distinct} distinct points, which may be the centres of "
            "areas. If so, a spot stands for its whole area and is not a place to patrol."
        )
    if strays:
        found.append(f"{strays:,} incidents lie far from the rest, and were left out.")
    return found
