"""The brief's figures for tables of counts."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest

from engine.brief.tabled import Tally, compare_periods, table_alerts
from engine.datasets import Counts


def tally(cells, first="2023-01-01"):
    return Tally.of(
        Counts.of(np.nansum(cells, axis=1), first, "month"), pd.DataFrame(cells).add_prefix("Zone ")
    )


def city(seed, months=30, areas=12):
    """Areas of many sizes that share a season, with more scatter than Poisson's."""
    random = np.random.default_rng(seed)
    season = 1 + 0.15 * np.sin(np.arange(months) * np.pi / 6 + seed)[:, None]
    return random.poisson(
        season * np.geomspace(5, 300, areas) * random.gamma(80, 1 / 80, (months, areas))
    )


def test_spans_add_up_and_a_first_comparison_matches_the_exact_binomial_range():
    cells = np.arange(15.0)[:, None] + 1
    month, quarter, year = compare_periods(tally(cells))
    assert [(c.count[0], c.last_year.count[0]) for c in (month, quarter, year)] == [
        (15, 3),
        (42, 6),
        (42, 6),
    ]
    assert (str(quarter.first), str(quarter.last), quarter.before.count[0]) == (
        "2024-01-01",
        "2024-03-31",
        33,
    )
    _, low, high = vars(
        compare_periods(tally(np.array([[40], [70]]), "2023-07-01"))[0].before.ratio
    ).values()
    exact = binomtest(70, 110).proportion_ci()
    assert (low[0], high[0]) == pytest.approx([share / (1 - share) for share in exact])


def test_a_suppressed_cell_is_no_fall():
    cells = city(0).astype(float)
    cells[-1, 3] = np.nan
    change = compare_periods(tally(cells))[1]
    assert np.isnan(change.count[3]) and np.isfinite(np.delete(change.count, 3)).all()


def test_where_nothing_happened_few_are_flagged():
    tallies = [tally(city(seed)) for seed in range(120)]
    assert np.mean([bool(table_alerts(each)) for each in tallies]) <= 0.07
    ranges = [vars(compare_periods(each)[0].last_year.ratio).values() for each in tallies]
    assert np.mean([(low > 1) | (high < 1) for _, low, high in ranges]) <= 0.06


def test_a_doubled_area_is_flagged_and_a_rise_everywhere_is_not():
    found = 0
    for seed in range(20):
        cells = city(seed)
        cells[-1, 9] *= 2
        found += "Zone 9" in [alert.area for alert in table_alerts(tally(cells))]
    assert found >= 17
    cells = city(1)
    cells[-1] = 1.3 * cells[-1]
    assert table_alerts(tally(cells)) == ()
    assert table_alerts(tally(cells[:3])) is None
