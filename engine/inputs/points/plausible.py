"""Which coordinates can be places: not placeholders, not far from the rest, not out at sea."""

import numpy as np

from engine.arrays import BoolArray, FloatArray

METRES_IN_A_DEGREE = 111_195.0
NEVER_FAR_METRES, LONELY_METRES, CITY_METRES = 40_000.0, 15_000.0, 100_000.0
SPOTS_MEASURED = 50_000
# South, north, west and east of boxes that roughly cover where people live. They only tell
# which of two readings of the same numbers is the likelier.
INHABITED = np.array(
    [
        (48, 72, -170, -52),
        (24, 49, -126, -52),
        (7, 25, -113, -59),
        (-24, 12, -82, -34),
        (-35, -24, -73, -47),
        (-42, -35, -75, -56),
        (-56, -42, -76, -63),
        (18, 23, -161, -154),
        (63, 67, -25, -13),
        (36, 72, -11, 60),
        (12, 37, -19, 60),
        (4, 12, -17, 51),
        (-35, 4, 8, 46),
        (-26, -12, 43, 58),
        (-5, -4, 55, 56),
        (5, 70, 60, 146),
        (-11, 5, 95, 156),
        (-44, -10, 113, 154),
        (-48, -34, 166, 179),
    ],
    float,
)


def inhabited(longitude: float, latitude: float) -> bool:
    south, north, west, east = INHABITED.T
    inside = (south <= latitude) & (latitude <= north) & (west <= longitude) & (longitude <= east)
    return bool(inside.any())


def placeholders(east: FloatArray, north: FloatArray) -> BoolArray:
    """Zeros, and one filler such as -1 or 999 on both axes."""
    size = np.abs(east)
    nines = np.isin(np.floor(size), 10.0 ** np.arange(2, 10) - 1)
    filler = (size == np.abs(north)) & ((size <= 1) | nines | np.isin(size, (90, 180)))
    for axis in (east, north):
        zero = np.abs(axis) < 1e-6
        others = np.abs(axis[~zero & ~filler & np.isfinite(axis)]) if zero.any() else axis
        # Greenwich, and the edge of a local grid, have true zeros among small neighbours.
        if zero.any() and not (len(others) and _reaches_zero(others)):
            filler |= zero
    return filler


def _reaches_zero(sizes: FloatArray) -> bool:
    return bool(np.quantile(sizes, 0.1) < 0.5 * np.ptp(np.quantile(sizes, (0.1, 0.9))))


def spots(east: FloatArray, north: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Distinct places among rows spread through the file. A much-used filler is then just one."""
    rows = np.flatnonzero(np.isfinite(east) & np.isfinite(north))
    rows = rows[:: len(rows) // SPOTS_MEASURED + 1]
    distinct = np.unique(east[rows] + 1j * north[rows])
    return distinct.real, distinct.imag


def middle(east: FloatArray, north: FloatArray) -> tuple[float, float]:
    """A real point in the thick of the others; NaN if there is none."""
    east, north = spots(east, north)
    if not len(east):
        return np.nan, np.nan
    nearest = np.hypot(east - np.median(east), north - np.median(north)).argmin()
    return float(east[nearest]), float(north[nearest])


def far_off(east: FloatArray, north: FloatArray, degrees: bool) -> BoolArray:
    """Points far from the bulk, which is measured in distinct places. Units: degrees or metres."""
    places = spots(east, north)
    if len(places[0]) < 3:
        return np.zeros(len(east), bool)
    centre = middle(*places)

    def distance(x: FloatArray, y: FloatArray) -> FloatArray:
        if not degrees:
            return np.hypot(x - centre[0], y - centre[1])
        across = ((x - centre[0] + 180) % 360 - 180) * np.cos(np.radians(centre[1]))
        return METRES_IN_A_DEGREE * np.hypot(across, y - centre[1])

    def mirrored(x: FloatArray, y: FloatArray) -> BoolArray:
        """Distant points that a lost minus sign, or swapped axes, would explain."""
        own = distance(x, y)
        other = np.minimum.reduce([distance(-x, y), distance(x, -y), distance(y, x)])
        return (own > 10 * CITY_METRES) & (other < 0.05 * own)

    spread = np.sort(distance(*places)[~mirrored(*places)])
    limit = max(NEVER_FAR_METRES, 6 * np.quantile(spread, 0.9, method="lower"))
    if (spread > limit).sum() >= max(10, 0.02 * len(spread)):
        # So many places out there are the countryside round a city.
        limit = max(limit, 3 * np.quantile(spread, 0.98))
    outer = spread[int(0.995 * len(spread)) - 1 :]
    gaps = (outer[1:] > np.maximum(1.8 * outer[:-1], LONELY_METRES)) & (outer[:-1] < CITY_METRES)
    if len(spread) >= 500 and gaps.any():
        limit = min(limit, max(LONELY_METRES, 1.7 * outer[gaps.argmax()]))
    metres = distance(east, north)
    far = metres > limit
    distant = np.flatnonzero(~far & (metres > 10 * CITY_METRES))
    far[distant] = mirrored(east[distant], north[distant])
    return far
