"""Fresh data: downloads from open-data portals, and later exports joined to earlier ones."""

from engine.portals.download import PRESETS, Origin, download, refresh
from engine.portals.extend import extend

__all__ = ["PRESETS", "Origin", "download", "extend", "refresh"]
