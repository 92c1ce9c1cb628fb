import shlex
import threading
import time

import pytest
from joblib import parallel_config

from engine.parallel import spread


def test_a_dask_cluster_gives_identical_results(document):
    distributed = pytest.importorskip("distributed")
    runs = [
        "forecast sample:city --by Zone --to 2024-02-11 --model structured --no-cache",
        "compare sample:mother-jones-annual --models arima_paper,regression --no-cache",
    ]
    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard": False},
    }
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        for run in map(shlex.split, runs):
            before = cluster.scheduler.n_tasks
            assert document(*run, "--cluster", cluster.scheduler_address) == document(*run)
            assert cluster.scheduler.n_tasks > before


def test_stopping_one_fit_leaves_another_running():
    started, results = threading.Event(), []

    def stop_once_the_other_runs(done, step):
        if done:
            other.start()
            started.wait(60)
            raise KeyboardInterrupt

    def other_fit():
        naps = [(0.05,)] * 12
        results.extend(spread(time.sleep, naps, lambda done, step: done and started.set()))

    other = threading.Thread(target=other_fit, daemon=True)
    with parallel_config(backend="loky"), pytest.raises(KeyboardInterrupt):
        spread(time.sleep, [(0.05,)] * 12, stop_once_the_other_runs)
    other.join(60)
    assert len(results) == 12
