"""The risk in a state, at a kind of place and at one site: the national count, thinned."""

from dataclasses import dataclass

import numpy as np

from engine.datasets import Incidents
from engine.draws import Interval
from engine.errors import InputError
from engine.risk.national import National
from engine.risk.states import Sharing

# Shares of the Violence Project's mass shootings (Lei 2022, Table 4.5).
PAPER_PLACES = {
    "K-12 school": 0.0751,
    "College or university": 0.0520,
    "Government or civic building": 0.0347,
    "House of worship": 0.0636,
    "Retail": 0.1676,
    "Restaurant, bar or nightclub": 0.1329,
    "Workplace": 0.3064,
    "Place of residence": 0.0867,
    "Outdoors": 0.0809,
}
MOST_PLACES = 30


@dataclass(frozen=True)
class Site:
    """A site with `people`, in a state that has `all_people` at `sites` places of its kind."""

    people: float
    all_people: float
    sites: float

    def __post_init__(self) -> None:
        if not (0 < self.people <= self.all_people and self.sites >= 1):
            raise InputError(
                "A site needs some people, no more than at all sites of its kind, and 1 or more "
                "sites."
            )

    @property
    def shares(self) -> dict[str, float]:
        """The site's share of its kind's risk, both ways (eq. 4.5 and 4.6)."""
        return {"by people": self.people / self.all_people, "by equal shares": 1 / self.sites}


# The paper's examples, by state (section 4.4.4).
PAPER_SITES = {
    "CA": ("River Springs Charter", Site(5423, 6_620_140, 10_303)),
    "IA": ("Lincoln High School", Site(2423, 540_496, 1765)),
}


@dataclass(frozen=True, eq=False)
class StateRisk:
    """For each state: the expected count, and the chance of at least one."""

    expected: Interval
    chance: Interval

    @classmethod
    def of(cls, national: National, sharing: Sharing, thinning: float = 1.0) -> "StateRisk":
        """`thinning` is the share of a state's incidents that count, such as those at schools."""
        shares = sharing.shares * thinning
        means = national.expected[:: len(national.expected) // 1500, None]
        lower, upper = np.quantile(
            means * np.resize(sharing.share_draws, (len(means), len(shares))) * thinning,
            (0.025, 0.975),
            axis=0,
        )
        totals, times = np.unique(national.total, return_counts=True)
        chance = (
            -np.expm1(totals * np.log1p(-shares[:, None].clip(max=1 - 1e-15))) @ times / times.sum()
        )
        expected = national.mean * shares
        return cls(
            Interval(expected, np.minimum(lower, expected), np.maximum(upper, expected)),
            Interval(
                chance, np.minimum(-np.expm1(-lower), chance), np.maximum(-np.expm1(-upper), chance)
            ),
        )


def paper_site_chance(state_chance: float, place_share: float, site_share: float) -> float:
    """Eq. 4.5 and 4.6 as printed. They scale a probability, not a count, and so understate."""
    return state_chance * place_share * site_share


def place_shares(incidents: Incidents) -> dict[str, float]:
    """The commonest kinds of place among the incidents that name one."""
    if "place" not in incidents.details:
        return {}
    shares = incidents.details["place"].value_counts(normalize=True)
    return shares[shares > 0].head(MOST_PLACES).to_dict()
