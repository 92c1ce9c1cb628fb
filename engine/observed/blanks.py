"""A share of incidents with no area, or no offence, that changes over time."""

from itertools import groupby, pairwise

import numpy as np
from scipy.special import xlogy

from engine.arrays import FloatArray
from engine.observed.columns import Column
from engine.observed.faults import Fault, day_of, spoken_span

SMALLEST_CHANGE, CONVINCING, MOST_SPLITS = 0.05, 12.0, 4


def find_unassigned(column: Column) -> list[Fault]:
    """Stretches whose blank share is five points above the record's usual, lowest one."""
    blank, total = column.blank, column.total
    if blank.sum() < 8 or not column.names:
        return []
    edges = [0, *_splits(blank, total, _scatter(blank, total), MOST_SPLITS), len(total)]
    spans = list(pairwise(edges))
    share = {span: blank[slice(*span)].sum() / total[slice(*span)].sum() for span in spans}
    long = [span for span in spans if total[slice(*span)].sum() >= 0.1 * total.sum()] or spans
    lowest = min(share[span] for span in long)
    calm = np.repeat([share[span] < lowest + SMALLEST_CHANGE for span in spans], np.diff(edges))
    usual = blank[calm].sum() / total[calm].sum()
    faults = []
    for high, together in groupby(spans, lambda span: not calm[span[0]]):
        if not high:
            continue
        parts = list(together)
        first, stop = parts[0][0], parts[-1][1]
        names, weight = _losers(column, slice(first, stop), calm, usual)
        when = spoken_span(*(day_of(d) for d in column.series.edges[[first, stop]] - (0, 1)))
        lone = len(names) < len(column.names)
        faults.append(
            column.fault(
                "unassigned",
                first,
                stop,
                names[0] if lone else None,
                f'"{column.header}" is blank for '
                f"{blank[first:stop].sum() / total[first:stop].sum():.0%} of incidents {when}, "
                f"against {usual:.0%} at other times"
                + (f", at the cost of {column.called(names)}." if lone else "."),
                f"{'Its rate allows' if lone else f'The rate of each {column.role} allows'} for "
                "the incidents left blank. The total is not touched.",
                shortfalls=tuple(
                    column.shortfall(
                        names, *part, max(0, 1 - (share[part] - usual) / (1 - usual) / weight), True
                    )
                    for part in parts
                ),
            )
        )
    return faults


def _losers(
    column: Column, during: slice, calm: np.ndarray, usual: float
) -> tuple[tuple[str, ...], float]:
    """The names that the blanks came from, and their share of all: one if it alone fell."""
    share = column.counts[:, calm].sum(axis=1) / max(column.named[calm].sum(), 1)
    seen, named = column.counts[:, during].sum(axis=1), column.named[during].sum()
    extra = column.blank[during].sum() - usual * column.total[during].sum()
    even = share * named
    lacking = (even - seen) / np.sqrt(even * (1 - share) + 1)
    worst = int(lacking.argmax())
    if lacking[worst] > 4 and share[worst] * (named + extra) - seen[worst] > 0.7 * extra:
        return (column.names[worst],), float(share[worst])
    return column.names, 1.0


def _scatter(blank: FloatArray, total: FloatArray) -> float:
    """How many times more than by chance the share varies between neighbouring periods."""
    blank, total = blank[total > 0], total[total > 0]
    pooled = (blank[1:] + blank[:-1]) / (total[1:] + total[:-1])
    variance = pooled * (1 - pooled) * (1 / total[1:] + 1 / total[:-1])
    squares = np.diff(blank / total)[variance > 0] ** 2 / variance[variance > 0]
    return max(1.0, float(squares.clip(max=25).mean())) if len(squares) else 1.0


def _splits(blank: FloatArray, total: FloatArray, scatter: float, depth: int) -> list[int]:
    """Binary segmentation of a binomial share, which also tries the highest inner stretch."""
    if not depth or len(total) < 2:
        return []
    blanks, totals = np.r_[0, blank.cumsum()], np.r_[0, total.cumsum()]

    def fit(k: FloatArray, n: FloatArray) -> FloatArray:
        return xlogy(k, k) + xlogy(n - k, n - k) - xlogy(n, n)

    def gain(k: FloatArray, n: FloatArray) -> FloatArray:
        return fit(k, n) + fit(blanks[-1] - k, totals[-1] - n) - fit(blanks[-1], totals[-1])

    step = gain(blanks, totals)
    cuts, best = [int(step.argmax())], step.max()
    above = blanks - (blanks[-1] / totals[-1] + SMALLEST_CHANGE) * totals
    stop = int((above - np.minimum.accumulate(above)).argmax())
    first = int(above[: stop + 1].argmin())
    inner = gain(blanks[stop] - blanks[first], totals[stop] - totals[first]) - 4 * scatter
    if inner > best:
        cuts, best = [first, stop], inner
    cuts = [cut for cut in cuts if 0 < totals[cut] < totals[-1]]
    if best < CONVINCING * scatter or not cuts:
        return []
    deeper = (
        a + cut
        for a, b in pairwise([0, *cuts, len(total)])
        for cut in _splits(blank[a:b], total[a:b], scatter, depth - 1)
    )
    return sorted([*cuts, *deeper])
