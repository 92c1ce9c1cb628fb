"""The cells of a table of counts, each with its labels."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import FloatArray, TimeArray

NO_LABEL = "(none)"


@dataclass(frozen=True, eq=False)
class CountCells:
    """One entry for each row of a long table. `start` is the first day of its period.

    `count` may be a fraction or a rate, is negative where withdrawals outnumber reports, and is
    NaN where it was blank or suppressed. `labels` may hold the columns area and offence.
    """

    period: str
    start: TimeArray
    count: FloatArray
    labels: pd.DataFrame

    def __len__(self) -> int:
        return len(self.start)

    def by(self, label: str) -> pd.DataFrame:
        """Sums with a row for each period and a column for each area, or each offence.

        One with no row in a period has zero there. One whose rows there are all unknown has NaN.
        """
        names = self.labels[label].astype("category").cat
        codes = names.codes.to_numpy().astype(np.int64) % (len(names.categories) + 1)
        start, period = np.unique(self.start, return_inverse=True)
        sums, rows, known = np.zeros((3, len(start), len(names.categories) + 1))
        np.add.at(sums, (period, codes), np.nan_to_num(self.count))
        np.add.at(rows, (period, codes), 1)
        np.add.at(known, (period, codes), np.isfinite(self.count))
        sums[(rows > 0) & (known == 0)] = np.nan
        frame = pd.DataFrame(sums, pd.Index(start), [*map(str, names.categories), NO_LABEL])
        return frame.loc[:, rows.any(axis=0)]
