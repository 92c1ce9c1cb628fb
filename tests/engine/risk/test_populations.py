import numpy as np
import pandas as pd
import pytest

from engine.datasets.states import census_populations, population_cautions, state_code, state_names

CODES = tuple(state_names())


def test_populations_match_an_independent_copy_of_the_census_bureaus_estimates(shared):
    table = pd.read_csv(shared / "counts" / "state_population.csv")
    theirs = table.assign(code=table["state"].map(state_code))
    theirs = theirs.pivot(index="code", columns="year", values="population").loc[list(CODES)]
    years = theirs.columns.to_numpy()
    error = np.abs(census_populations(CODES, years) / theirs.to_numpy() - 1)
    revised = (years >= 2010) & (years <= 2019)
    assert error[:, (years >= 1977) & ~revised].max() < 0.0015
    assert error[:, revised].max() < 0.01
    between = error[:, years < 1977]
    assert np.nanmedian(between) < 0.015 and np.nanmax(between) < 0.2


def test_years_between_censuses_grow_evenly_and_years_outside_get_the_nearest():
    early, first, middle, last, latest, late = census_populations(
        ("CA",), np.array([1900, 1930, 1935, 1940, 2025, 2040])
    )[0]
    assert (early, late) == (first, latest)
    assert middle == pytest.approx(np.sqrt(first * last), abs=1)
    assert np.isnan(census_populations(("AK",), np.array([1959, 1960]))[0]).tolist() == [
        True,
        False,
    ]


def test_only_years_without_an_estimate_bring_a_caution():
    cautions = [population_cautions(np.array(years)) for years in ([1982, 2026], [1966], [2031])]
    assert list(map(len, cautions)) == [0, 1, 1]
