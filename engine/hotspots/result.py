"""The spots, and everything known about them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.geography import Plane
from engine.hotspots.backtest import Backtest
from engine.hotspots.names import crossed_by, told_apart
from engine.hotspots.settings import HotspotSettings
from engine.hotspots.stacks import Stack


@dataclass(frozen=True, eq=False)
class Spot:
    """`lower` and `upper` are a 95% interval for the count of which `expected` is the mean.

    `wkt` is the outline in metres. `past` counts the target's incidents there in the last
    `Hotspots.past_days`, and `offences` gives the commonest with their shares. `week` (168,)
    averages 1, Monday 00:00 first. `stacked` is the share of its incidents at stacked addresses.
    """

    rank: int
    name: str
    area: str
    area_km2: float
    expected: float
    lower: int
    upper: int
    past: int
    offences: dict[str, float]
    status: str
    week: FloatArray
    stacked: float
    wkt: str


@dataclass(frozen=True, eq=False)
class Hotspots:
    """Spots for `settings.horizon` days from `first_day`.

    `city_expected` is the forecast for all `located` incidents of the target; `unlocated` more had
    no place. `timing` says whether weeks are known by "hour", by "day" or are "unknown".
    `weights` are those of each kind of evidence, and `kernel_metres` is the baseline's bandwidth.
    """

    TITLE = "Hot spots"
    VERSION = 1

    settings: HotspotSettings
    first_day: date
    past_days: int
    spots: tuple[Spot, ...]
    backtest: Backtest
    plane: Plane | None
    land_km2: float
    city_expected: float
    located: int
    unlocated: int
    timing: str
    stacks: tuple[Stack, ...]
    weights: dict[str, float]
    kernel_metres: float
    warnings: tuple[str, ...]

    @property
    def last_day(self) -> date:
        return self.first_day + timedelta(self.settings.horizon - 1)

    @property
    def area_km2(self) -> float:
        return sum(spot.area_km2 for spot in self.spots)

    @property
    def expected(self) -> float:
        return sum(spot.expected for spot in self.spots)

    @property
    def pai(self) -> float:
        """The predictive accuracy index: the backtest's hit rate over the share of the land."""
        return self.backtest.hit_rate * self.land_km2 / self.backtest.km2

    def named_after(self, lines: Any, names: Sequence[str]) -> "Hotspots":
        """With spots named for the streets through them, which are shapely lines in metres."""
        import shapely

        tree = shapely.STRtree(lines)
        renamed = told_apart(
            [
                crossed_by(shape, tree, names) or re.sub(r" \(\d+\)$", "", spot.name)
                for spot, shape in zip(self.spots, self.in_metres(), strict=True)
            ]
        )
        spots = (replace(spot, name=name) for spot, name in zip(self.spots, renamed, strict=True))
        return replace(self, spots=tuple(spots))

    def in_metres(self) -> Any:
        """The spots' outlines, as an array of shapely geometries."""
        import shapely

        return shapely.from_wkt([spot.wkt for spot in self.spots])

    def in_degrees(self) -> Any:
        """The same in degrees, with outer rings anticlockwise as GeoJSON has them."""
        import shapely

        if self.plane is None:
            raise InputError(
                "The incidents' x and y have no coordinate system, so the spots have no degrees. "
                "Name that system when reading them, as in EPSG:2913."
            )
        return shapely.orient_polygons(self.plane.shapes_in_degrees(self.in_metres()))
