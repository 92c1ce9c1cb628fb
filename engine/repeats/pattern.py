"""The one claim that a table supports, with the search across its cells allowed for."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray
from engine.repeats.knox import p_values
from engine.repeats.settings import RepeatSettings

# One-sided, as the upper half of the usual 5%. The least ratio is the field's convention.
LEVEL, LEAST_RATIO, FEWEST_PAIRS = 0.025, 1.2, 5


@dataclass(frozen=True)
class Pattern:
    """Pairs under `metres` and `days` apart, and their `ratio` to those `expected` by chance.

    `p` allows for every reach that was tried. If the pattern is not `found`, this is the reach
    that came closest. `core` is the metres and days within which a strong pattern is clearest.
    """

    found: bool
    metres: float
    days: float
    pairs: int
    expected: float
    ratio: float
    lower: float
    upper: float
    p: float
    core: tuple[float, float] | None


def find_pattern(counts: FloatArray, settings: RepeatSettings, confirmed: bool = False) -> Pattern:
    """From `guarded_counts`, by Westfall and Young's largest statistic over all reaches.

    Drift within a few months can leave a slight excess. So a ratio under `LEAST_RATIO` counts only
    if `confirmed` by the self-exciting model, whose background drifts.
    """
    within = counts.cumsum(axis=1).cumsum(axis=2)
    expected = within[1:].mean(axis=0)
    # Twice the root of a Poisson count has unit variance. The floor keeps an almost empty cell,
    # where one pair is a rarity, from setting the bar for the others.
    roots = 2 * np.sqrt(within + 3 / 8)
    spread = np.maximum(roots[1:].std(axis=0), 0.7)
    score = (roots - roots[1:].mean(axis=0)) / spread
    p = (score.max(axis=(1, 2))[:, None, None] >= score[0] - 1e-9).mean(axis=0)
    least = np.maximum((1 if confirmed else LEAST_RATIO) * expected, FEWEST_PAIRS)
    sound = (p <= LEVEL) & (within[0] >= least)
    # A strong core carries any wider reach with it, so the outermost bands must add something too.
    whole = sound & _raised(counts.cumsum(axis=1)) & _raised(counts.cumsum(axis=2))
    if whole.any():
        merit = np.where(whole, within[0] - expected, -np.inf)
    else:
        merit = np.where(sound | ~sound.any(), score[0], -np.inf)
    row, column = best = np.unravel_index(merit.argmax(), merit.shape)
    strong = sound & (within[0] >= LEAST_RATIO * expected)
    core = np.unravel_index(np.where(strong, score[0], -np.inf).argmax(), strong.shape)
    pairs, usual = float(within[0][best]), max(float(expected[best]), 1 / len(counts))
    # Repeats come in bunches, so their pairs vary more than a shuffle's, by about the ratio.
    lower = upper = pairs / usual
    for _ in range(5):
        below, above = 0.98 * spread[best] * np.sqrt(np.clip((lower, upper), 1, 4))
        lower = max(np.sqrt(pairs) - below, 0) ** 2 / usual
        upper = (np.sqrt(pairs + 1) + above) ** 2 / usual
    return Pattern(
        found=bool(sound.any()),
        metres=settings.distances[row],
        days=settings.days[column],
        pairs=round(pairs),
        expected=float(expected[best]),
        ratio=pairs / usual,
        lower=float(lower),
        upper=float(upper),
        p=float(p[best]),
        core=(settings.distances[core[0]], settings.days[core[1]]) if strong.any() else None,
    )


def _raised(counts: FloatArray) -> np.ndarray:
    return (p_values(counts) <= LEVEL) & (counts[0] >= 1.1 * counts[1:].mean(axis=0))
