"""The few places that will hold the most incidents, and when to go to each."""

from engine.hotspots.analysis import find_hotspots
from engine.hotspots.areas import RankedAreas, rank_areas
from engine.hotspots.result import Hotspots, Spot
from engine.hotspots.saved import SavedSpots, save_spots, saved_spots
from engine.hotspots.settings import HotspotSettings
from engine.hotspots.visits import Visit, VisitSettings, plan_visits

__all__ = [
    "HotspotSettings",
    "Hotspots",
    "RankedAreas",
    "SavedSpots",
    "Spot",
    "Visit",
    "VisitSettings",
    "find_hotspots",
    "plan_visits",
    "rank_areas",
    "save_spots",
    "saved_spots",
]
