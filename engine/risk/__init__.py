"""From a national forecast to a state, a kind of place and one site (Lei 2022, chapter 4)."""

from engine.risk.national import National, NationalSettings, forecast_national
from engine.risk.places import PAPER_PLACES, Site, StateRisk, place_shares
from engine.risk.states import StateModels, StateSettings, fit_states
from engine.risk.zero_inflated import share_out

__all__ = [
    "PAPER_PLACES",
    "National",
    "NationalSettings",
    "Site",
    "StateModels",
    "StateRisk",
    "StateSettings",
    "fit_states",
    "forecast_national",
    "place_shares",
    "share_out",
]
