"""The 50 US states and the District of Columbia: their names and Census populations."""

import re
from functools import cache

import numpy as np
import pandas as pd

from engine.arrays import FloatArray, IntArray
from engine.locations import DATA

POPULATION_YEARS = (2010, 2019)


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
    """Shape (codes, years). A year outside `POPULATION_YEARS` gets the nearest one's figures."""
    columns = [str(year) for year in np.clip(years, *POPULATION_YEARS)]
    return _table().loc[list(codes), columns].to_numpy(float)
