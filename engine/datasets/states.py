"""The 50 US states and the District of Columbia: their names and Census populations."""

import re
from functools import cache

import numpy as np
import pandas as pd

from engine.arrays import FloatArray, IntArray
from engine.locations import DATA

POPULATION_YEARS = (1930, 2025)
FIRST_YEARLY_ESTIMATE = 1977


@cache
def _table() -> pd.DataFrame:
    return pd.read_csv(DATA / "state-populations.csv", index_col="code").sort_index()


def state_names() -> dict[str, str]:
    """Each postal code's name."""
    return _table()["name"].to_dict()


@cache
def _spellings() -> dict[str, str]:
    spellings = {"washingtondc": "DC"}
    for code, state in _table().iterrows():
        spellings |= dict.fromkeys((_key(code), _key(state["name"]), str(state["fips"])), code)
    return spellings


def _key(text: str) -> str:
    return re.sub(r"^us(?=[a-z]{2}$)|^0+", "", re.sub(r"\.0+$|[^a-z\d]", "", text.casefold()))


def state_code(text: str) -> str | None:
    """The postal code for a name, postal code, FIPS code or "City, State"."""
    if "," not in text:
        return _spellings().get(_key(text))
    return _spellings().get(_key(re.sub(r"\d|\(.*\)", "", text.rpartition(",")[2])))


def census_populations(codes: tuple[str, ...], years: IntArray) -> FloatArray:
    """Shape (codes, years). A year outside `POPULATION_YEARS` gets the nearest one's figures.

    Before 1977 the table holds only the censuses, and growth between them is taken as even.
    Alaska and Hawaii are NaN before 1960, their first census as states.
    """
    known = _table().loc[list(codes)].drop(columns=["fips", "name"]).rename(columns=int)
    first, last = POPULATION_YEARS
    every = np.log(known.reindex(columns=range(first, last + 1)).astype(float))
    every = np.exp(every.interpolate(axis=1, limit_area="inside")).round()
    return every[np.clip(years, first, last)].to_numpy()


def population_cautions(years: IntArray) -> list[str]:
    """A warning, if the built-in populations are rough for some of these years."""
    if years.min() >= FIRST_YEARLY_ESTIMATE and years.max() <= POPULATION_YEARS[1] + 1:
        return []
    return [
        f"The built-in populations are yearly from {FIRST_YEARLY_ESTIMATE} to "
        f"{POPULATION_YEARS[1]}. Earlier years are estimated from the censuses, and later ones get "
        "the last figure. A covariates file can supply yours."
    ]
