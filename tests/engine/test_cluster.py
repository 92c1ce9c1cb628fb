import pytest


def test_a_dask_cluster_gives_identical_results(document):
    distributed = pytest.importorskip("distributed")
    runs = [
        (
            "forecast",
            "sample:city",
            "--by",
            "Zone",
            "--to",
            "2024-02-11",
            "--model",
            "structured",
            "--no-cache",
        ),
        (
            "compare",
            "sample:mother-jones-annual",
            "--models",
            "arima_paper,regression,weibull_geometric",
            "--no-cache",
        ),
    ]
    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard": False},
    }
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        for run in runs:
            before = cluster.scheduler.n_tasks
            assert document(*run, "--cluster", cluster.scheduler_address) == document(*run)
            assert cluster.scheduler.n_tasks > before
