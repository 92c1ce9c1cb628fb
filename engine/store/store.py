"""The store's home, and its three shelves."""

import os
from pathlib import Path

from platformdirs import user_data_path

from engine.store.datasets import DatasetShelf
from engine.store.fits import FitShelf
from engine.store.settings import SettingsShelf


class Store:
    """The store in `home`, or in INCIDENTLAB_HOME, or in the user's data folder."""

    def __init__(self, home: str | Path | None = None) -> None:
        chosen = home or os.environ.get("INCIDENTLAB_HOME")
        self.home = Path(chosen) if chosen else user_data_path("IncidentLab", appauthor=False)
        self.datasets = DatasetShelf(self.home / "datasets")
        self.fits = FitShelf(self.home / "fits")
        self.settings = SettingsShelf(self.home / "settings")
