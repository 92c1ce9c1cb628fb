"""Algorithm 1 for 15,000 national draws, at once and by the plain loop."""

import numpy as np

from benchmarks.measure import print_ratio, timed
from engine.risk import National, share_out
from engine.risk.zero_inflated import candidate_shares, share_out_plainly


def main() -> None:
    rng = np.random.default_rng(0)
    totals = National.typed(6.05, 2021).total
    candidate, rate = rng.beta(1, 2, 50), rng.gamma(2, size=50)
    seconds = timed(lambda: share_out(totals, candidate_shares(candidate, rate), rng))[1]
    print_ratio(
        "15,000 draws",
        seconds,
        "the plain loop",
        timed(lambda: share_out_plainly(totals, candidate, rate, rng))[1],
    )
