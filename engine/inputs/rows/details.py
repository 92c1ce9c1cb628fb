"""What each row says of its incident, apart from when it was and where on the map."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from engine.inputs.cells.values import is_missing, labels
from engine.inputs.files.table import Table
from engine.inputs.roles.choice import Roles


def read_details(table: Table, roles: Roles) -> pd.DataFrame:
    columns: dict[str, pd.Categorical] = {
        role: labels(table.columns[roles[role][0]])
        for role in ("area", "offence", "state", "place")
        if role in roles
    }
    if "address" in roles:
        columns["address"] = _addresses(*(table.columns[h] for h in roles["address"][:2]))
    return pd.DataFrame(columns, index=pd.RangeIndex(len(table)))


def _addresses(street: pa.Array, number: pa.Array | None = None) -> pd.Categorical:
    """As written, since a city has too many to tidy one by one."""
    if number is not None:
        whole = pc.replace_substring_regex(number, r"\.0$", "")
        numbered = pc.binary_join_element_wise(whole, street, " ")
        street = pc.if_else(is_missing(number) | is_missing(street), street, numbered)
    encoded = street.dictionary_encode()
    order = pc.sort_indices(encoded.dictionary).to_numpy()
    order = order[~is_missing(encoded.dictionary)[order]]
    codes = np.full(len(encoded.dictionary), -1)
    codes[order] = np.arange(len(order))
    names = encoded.dictionary.take(order).to_pandas()
    return pd.Categorical.from_codes(codes[encoded.indices.to_numpy()], names)
