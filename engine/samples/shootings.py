"""Forty simulated years of a nation's mass shootings, in a list that lowered its threshold."""

import numpy as np
import pandas as pd

from engine.datasets.states import census_populations, state_names
from engine.repeats.simulate import seasonal_days

SEED, INCIDENTS, GROWTH = 3, 260, 4
FIRST_DAY, LOWERED, END = np.array(["1985-01-01", "2013-01-01", "2025-01-01"], "datetime64[D]")


def shootings_export() -> bytes:
    """Four killed are needed for the list at first, and three later."""
    rng = np.random.default_rng(SEED)
    days = np.sort(seasonal_days(INCIDENTS, (END - FIRST_DAY).astype(int), rng, GROWTH))
    dates = FIRST_DAY + days.astype(int)
    killed = rng.lognormal(1.2, 0.9, 10 * INCIDENTS).round().astype(int)
    killed = killed[killed >= 3][:INCIDENTS]
    names = state_names()
    people = census_populations(tuple(names), np.array([2010]))[:, 0]
    export = pd.DataFrame(
        {
            "Incident number": [f"SIM-{number:03}" for number in range(1, INCIDENTS + 1)],
            "Date": dates,
            "State": rng.choice(list(names.values()), INCIDENTS, p=people / people.sum()),
            "Killed": killed,
            "Injured": rng.poisson(killed * rng.gamma(1, 0.9, INCIDENTS)),
        }
    )
    listed = export[(killed >= 4) | (dates >= LOWERED)]
    return listed.to_csv(index=False, lineterminator="\n").encode()
