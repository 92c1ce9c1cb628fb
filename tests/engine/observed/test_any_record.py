from contextlib import suppress

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.faulty_records import INJECTIONS, read_rows, simulated
from engine import InputError
from engine.brief import compare_spans, find_alerts
from engine.forecast.history import checked_origin, history_at
from engine.observed import completeness


@settings(max_examples=25, deadline=None, derandomize=True, database=None)
@given(
    st.sampled_from([(2, 400), (12, 70), (60, 45), (300, 9)]),
    st.lists(st.sampled_from(list(INJECTIONS)), min_size=2, max_size=4, unique=True),
    st.integers(0, 99),
)
def test_faults_piled_on_each_other_leave_a_usable_exposure(size, names, seed):
    rng = np.random.default_rng(seed)
    rows = simulated(rng, *size, areas=9, rough=True)
    for name in names:
        damaged = INJECTIONS[name].inject(rows, rng).sort_values("occurred", ignore_index=True)
        rows = damaged if damaged["zone"].nunique() > 2 else rows
    incidents = read_rows(rows)
    share = completeness(incidents)
    assert np.isfinite(share).all() and share.min() >= 0
    assert (incidents.daily_exposure()[incidents.daily_counts() > 0] > 0).all()
    assert all(fault.first <= fault.last for fault in incidents.faults)
    week = compare_spans(incidents)[0]
    assert week.count is None or (week.count <= week.likely.lower).all()
    assert all(alert.observed > alert.expected for alert in find_alerts(incidents).alerts)
    with suppress(InputError):
        history = history_at(incidents, checked_origin(incidents, None), "none")
        assert 0 < history.known.min() <= history.known.max() <= 1
