"""A simulated year of approval polls, whose level turns twice."""

import numpy as np
import pandas as pd

SEED = 2020
POLLS = 140
# The share that approves on days of the year; it moves evenly between them.
TURNS = {0: 0.42, 112: 0.48, 196: 0.39, 330: 0.44}


def polls_export() -> bytes:
    rng = np.random.default_rng(SEED)
    start = np.sort(rng.integers(0, 324, POLLS))
    start[0], length = 0, rng.integers(1, 7, POLLS)
    size = rng.integers(800, 2500, POLLS)
    share = np.interp(start + length / 2, list(TURNS), list(TURNS.values()))
    first = np.datetime64("2024-01-01")
    polls = {
        "start": first + start,
        "end": first + start + length,
        "sample size": size,
        "count": rng.binomial(size, share),
    }
    return pd.DataFrame(polls).to_csv(index=False, lineterminator="\n").encode()
