"""Rows of a published table that would count the same incidents twice, or count none."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd
import pyarrow as pa

from engine.arrays import BoolArray, FloatArray, IntArray, TimeArray
from engine.inputs.cells.calendar_words import plain
from engine.inputs.cells.tallies import is_grand_total, is_total
from engine.inputs.cells.values import distinct
from engine.inputs.kinds.summaries import caution
from engine.inputs.report import Ledger
from engine.inputs.roles.table_labels import row_keys

TOTAL_ROW = "total row"
MOST_LABELS, LEVELS = 1000, 4
_RATE = re.compile(
    r"\brates?\b|percent|%|\bper \d|\bpor \d|severity index|\bta[sx]a\b|^p_h?thab$|quote$"
)
_NATION = re.compile(
    r"(the )?(united states|u\.?s\.?a?\.?|canada|australia|new zealand|england( (and|&) wales)?|"
    r"scotland|united kingdom|(northern )?ireland|nederland|netherlands|deutschland|germany|"
    r"bundesrepublik.*|osterreich|schweiz|france( .*)?|espana|spain|italia|italy|portugal|belgi.*|"
    r"brasil|brazil|argentina|chile|colombia|peru|na[tc]ional|republica .*|europ.* union.*)"
)
_COUNT = re.compile(r"incident|offen[cs]e|crime|number|count|^nr$|^n$|actual|anzahl|aantal|numero")
_OF_OTHERS = re.compile(r"clear|charg|unfound|arrest|person|youth|adult|victim|suspect|solved")


def names_rates(texts: Iterable[str]) -> bool:
    return any(_RATE.search(plain(text)) for text in texts)


def keep_one_measure(headers: list[str], ledger: Ledger) -> None:
    """A column that labels some rows as rates says what is measured, and only one is counted."""
    for header in headers:
        spellings, index = distinct(ledger.table.columns[header])
        present = {i: plain(spellings[i]) for i in np.unique(index[ledger.kept])[:60]}
        counts = [i for i, text in present.items() if not _RATE.search(text)]
        says_measure = re.search(r"(?i)stat|meas|unit|indic|variab", header)
        # In a long list of offences, a percent sign is the limit for drink-driving.
        if not 0 < len(counts) < len(present) <= (40 if says_measure else 5):
            continue
        likely = [
            i for i in counts if _COUNT.search(present[i]) and not _OF_OTHERS.search(present[i])
        ]
        kept = likely if len(likely) == 1 and says_measure else counts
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
        summed = _sums_of_runs(index, period, np.where(kept, amounts, 0)) & kept & ~blank
        parts = kept & ~total & ~summed & ~blank
        repeats = None
        if total.any():
            others = row_keys(ledger.table, [h for h in headers if h != header], period)
            repeats = _beside_their_parts(total, parts, others, amounts)
        if repeats is not None:
            total, whole = repeats, whole & repeats
        elif not whole.any():
            if amounts[total & ~summed].sum() > 1.02 * amounts[parts].sum():
                # "Total theft" with no kinds of theft beside it is the finest there is.
                total = np.zeros_like(kept)
            rest = np.where(kept & ~total & ~summed, amounts, 0)
            whole = _sum_of_the_rest(index, period, rest) & kept
            if not whole.any():
                whole = _outweighing(header, spellings, index, rest, ledger) & kept
        # Where a period has nothing but its total, that is all there is to count.
        total = (total | whole | summed) & np.isin(period, period[parts & ~whole])
        sums |= total
        if total.any():
            listed = ", ".join(f'"{spellings[i]}"' for i in np.unique(index[total])[:12])
            ledger.warnings.append(f'In "{header}", these were taken for totals: {listed}.')
            grand &= whole | blank
        else:
            blanks.append(blank if parts.any() and len(set(index[parts])) > 1 else kept)
    ledger.set_aside(sums, TOTAL_ROW)
    grand &= sums
    # Under a column with no totals of its own, a total either leaves it blank or is one of many.
    for blank in blanks:
        grand &= blank if (grand & blank).any() else grand
    return grand


def _beside_their_parts(
    total: BoolArray, parts: BoolArray, group: IntArray, amounts: FloatArray
) -> BoolArray | None:
    """Where totals are those of their own group, as a county's of its towns, the ones that repeat.

    A county that has only its total keeps it. None if the totals are not of that kind.
    """
    rest = np.bincount(group, amounts * parts)[group]
    beside = total & (np.bincount(group, parts)[group] > 0)
    matched = np.abs(rest - amounts)[beside] <= 0.02 * amounts[beside]
    some_alone = beside.sum() >= 20 and amounts[total & ~beside].any()
    return beside if some_alone and matched.mean() > 0.8 else None


def _sums_of_runs(label: np.ndarray, period: np.ndarray, amounts: FloatArray) -> BoolArray:
    """Subtotals under any name: in every period, exactly the sum of labels that stand together."""
    shape = (int(label.max()) + 1, int(period.max()) + 1)
    if not 2 < shape[0] <= MOST_LABELS or (amounts % 1).any():
        return np.zeros(len(label), bool)
    table = np.bincount(label * shape[1] + period, amounts, shape[0] * shape[1]).reshape(shape)
    # One number stands for each label's series, and sums of series keep their sum of numbers.
    weights = np.random.default_rng(0).integers(1, 2**62, shape[1], np.uint64)
    marks = np.round(table).astype(np.int64).astype(np.uint64) @ weights
    # Small counts in few periods would match some run by chance.
    telling = 0.5 * np.log1p(np.abs(table)).sum(axis=1) > 2 * np.log(shape[0]) + 7
    found = np.zeros(shape[0], bool)
    for _ in range(LEVELS):
        left = np.flatnonzero(~found & table.any(axis=1))
        running = np.concatenate([np.zeros(1, np.uint64), np.cumsum(marks[left])])
        first, last = np.triu_indices(len(left) + 1, 2)
        new = telling & ~found & np.isin(marks, running[last] - running[first])
        if not new.any():
            break
        found |= new
    return found[label]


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


def _outweighing(
    header: str, spellings: list[str], label: np.ndarray, amounts: FloatArray, ledger: Ledger
) -> BoolArray:
    """A nation's rows, above parts that do not quite make it up. Other giants get a warning."""
    sizes = np.bincount(label, amounts)
    largest = int(sizes.argmax())
    name, rest = spellings[largest], sizes.sum() - sizes[largest]
    if (sizes > 0).sum() > 3 and sizes[largest] > 0.3 * rest and _NATION.fullmatch(plain(name)):
        # Among other nations, it is one of the parts.
        if sum(bool(_NATION.fullmatch(plain(text))) for text in spellings[:500]) == 1:
            return label == largest
    elif (sizes > 0).sum() >= 10 and 0.9 * rest < sizes[largest] < 1.3 * rest:
        caution(
            ledger,
            f'In "{header}", "{name}" has about as many as all the others together. If it is '
            f"their total, leave it out with the filter {header}!={name}.",
        )
    return np.zeros(len(label), bool)
