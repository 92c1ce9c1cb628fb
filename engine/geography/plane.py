"""Degrees to metres on a flat sheet laid over the data, and back."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import FloatArray

# The centre is rounded, so that a few more incidents do not move every grid drawn on the plane.
CENTRE_STEP = 0.25


@dataclass(frozen=True)
class Plane:
    """Lambert's equal-area projection of WGS 84 about a centre, with x east and y north.

    Areas are exact. Distances are true to 0.001% within 50 km of the centre, and to about 1% at
    1,800 km.
    """

    longitude: float
    latitude: float

    @classmethod
    def around(cls, longitude: FloatArray, latitude: FloatArray) -> "Plane":
        """The plane at the middle of some points, which may lie astride the 180th meridian."""
        turned = np.radians(longitude)
        east = np.degrees(np.arctan2(np.median(np.sin(turned)), np.median(np.cos(turned))))
        centre = np.round(np.array([east, np.median(latitude)]) / CENTRE_STEP) * CENTRE_STEP
        return cls(*centre.tolist())

    def to_metres(self, longitude: ArrayLike, latitude: ArrayLike) -> tuple[FloatArray, FloatArray]:
        return self._convert(longitude, latitude, inverse=False)

    def to_degrees(self, x: ArrayLike, y: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """Longitudes and latitudes."""
        return self._convert(x, y, inverse=True)

    def shapes_in_metres(self, shapes: Any) -> Any:
        """A shapely geometry in degrees, or an array of them, on the plane."""
        import shapely

        return shapely.transform(shapes, lambda points: np.column_stack(self.to_metres(*points.T)))

    def shapes_in_degrees(self, shapes: Any) -> Any:
        import shapely

        return shapely.transform(shapes, lambda points: np.column_stack(self.to_degrees(*points.T)))

    def _convert(
        self, first: ArrayLike, second: ArrayLike, inverse: bool
    ) -> tuple[FloatArray, FloatArray]:
        shape = np.shape(first)
        # pyproj takes an array of one value for a scalar, so every call carries a spare point.
        padded = (np.append(np.asarray(values, float), 0.0) for values in (first, second))
        done = np.array(_projection(self)(*padded, inverse=inverse))[:, :-1]
        done[:, ~np.isfinite(done).all(axis=0)] = np.nan
        return done[0].reshape(shape), done[1].reshape(shape)


@cache
def _projection(plane: Plane) -> Any:
    from pyproj import Proj

    return Proj(proj="laea", lon_0=plane.longitude, lat_0=plane.latitude, ellps="WGS84")
