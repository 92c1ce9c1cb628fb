"""Rows of a published table that would count the same incidents twice, or count none."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa

from engine.arrays import BoolArray, FloatArray, TimeArray
from engine.inputs.cells.period_names import plain
from engine.inputs.cells.tallies import is_grand_total, is_total
from engine.inputs.cells.values import distinct
from engine.inputs.report import Ledger

TOTAL_ROW = "total row"
_RATE = re.compile(
    r"\brates?\b|percent|%|\bper \d|\bpor \d|\bindex\b|\bta[sx]a\b|^p_h?thab$|quote$"
)
_COUNT = re.compile(r"incident|offen[cs]e|crime|number|count|^nr$|^n$|actual|anzahl|aantal|numero")
_OF_OTHERS = re.compile(r"clear|charg|unfound|arrest|person|youth|adult|victim|suspect|solved")


def keep_one_measure(headers: list[str], ledger: Ledger) -> None:
    """A column that labels some rows as rates says what is measured, and only one is counted."""
    for header in headers:
        spellings, index = distinct(ledger.table.columns[header])
        present = {i: plain(spellings[i]) for i in np.unique(index[ledger.kept])[:60]}
        counts = [i for i, text in present.items() if not _RATE.search(text)]
        if not 0 < len(counts) < len(present) or len(present) > 40:
            continue
        likely = [
            i for i in counts if _COUNT.search(present[i]) and not _OF_OTHERS.search(present[i])
        ]
        kept = (
            likely
            if len(likely) == 1 and re.search(r"(?i)stat|meas|unit|indic", header)
            else counts
        )
        ledger.set_aside(~np.isin(index, kept), "another measure than the count")
        ledger.warnings.append(
            f'"{header}" mixes counts with other measures. The rows used are: '
            f"{', '.join(spellings[i] for i in kept[:12])}."
        )


def set_totals_aside(
    headers: list[str], start: TimeArray, count: FloatArray, ledger: Ledger
) -> BoolArray:
    """Keep the finest rows. Gives the rows that are the table's own total of everything."""
    kept, amounts = ledger.kept, np.nan_to_num(count)
    period = pd.factorize(start.astype(np.int64))[0]
    sums, grand, blanks = np.zeros_like(kept), kept.copy(), []
    for header in headers:
        spellings, index = distinct(ledger.table.columns[header])
        names = pa.array(spellings, pa.string())
        total, whole = is_total(names)[index] & kept, is_grand_total(names)[index] & kept
        blank = (np.array(spellings) == "")[index]
        parts = kept & ~total & ~blank
        if not whole.any():
            if amounts[total].sum() > 1.02 * amounts[parts].sum():
                # "Total theft" with no kinds of theft beside it is the finest there is.
                total = np.zeros_like(kept)
            whole = _sum_of_the_rest(index, period, np.where(kept & ~total, amounts, 0)) & kept
            if whole.any():
                ledger.warnings.append(
                    f'In "{header}", "{spellings[index[whole.argmax()]]}" is the sum of the '
                    "others, so it was taken for a total."
                )
        # Where a period has nothing but its total, that is all there is to count.
        total = (total | whole) & np.isin(period, period[parts & ~whole])
        sums |= total
        if total.any():
            grand &= whole | blank
        else:
            blanks.append(blank if parts.any() and len(set(index[parts])) > 1 else kept)
    ledger.set_aside(sums, TOTAL_ROW)
    grand &= sums
    # Under a column with no totals of its own, a total either leaves it blank or is one of many.
    for blank in blanks:
        grand &= blank if (grand & blank).any() else grand
    return grand


def _sum_of_the_rest(label: np.ndarray, period: np.ndarray, amounts: FloatArray) -> BoolArray:
    """Rows such as a country's among its regions': in every period, the others make it up.

    With districts listed too, the others make it up twice over.
    """
    sizes = np.bincount(label, amounts)
    mine = label == sizes.argmax()
    own, others = (np.bincount(period, amounts * rows) for rows in (mine, ~mine))
    if own.sum() < 100 or (sizes > 0).sum() < 4:
        return np.zeros(len(label), bool)
    times = round(others.sum() / own.sum())
    steady = np.sort(sizes)[-2] > 0.99 * sizes.max()
    chance = (own > 0).sum() < 3 and own.sum() < 10_000
    matches = (np.abs(others - times * own) <= 0.002 * own).all()
    exact = (others == times * own).all()
    return mine & bool(1 <= times <= 4 and not steady and (exact if chance else matches))
