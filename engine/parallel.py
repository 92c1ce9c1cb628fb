"""Independent pieces of work, spread over this computer's cores or over a Dask cluster."""

import contextlib
import threading
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextvars import ContextVar
from typing import Any, TypeVar

from engine.arrays import Progress, silent
from engine.errors import InputError
from engine.libraries.deferred import require
from engine.threads import one_thread

Result = TypeVar("Result")
CONNECT_SECONDS = 10
_POOL = threading.Lock()
_ON_CLUSTER = ContextVar("on a cluster", default=False)


def spread(
    work: Callable[..., Result],
    tasks: Sequence[tuple],
    progress: Progress = silent,
    step: str = "",
    light: bool = False,
    arrived: Callable[[int, Result], object] | None = None,
) -> list[Result]:
    """`work(*task)` for every task, in order. `light` work is not worth starting processes for.

    `arrived` is given each task's number and result as soon as there is one.
    """
    results: list[Result] = []
    progress(0, step)

    # A stopped fit abandons its tasks on purpose, and joblib replaces a worker that grew on
    # importing torch. It warns of both.
    warnings.filterwarnings("ignore", r"\d+ tasks |A worker stopped while", UserWarning)
    with one_thread(), contextlib.closing(_results(work, tasks, light)) as finished:
        for result in finished:
            if arrived:
                arrived(len(results), result)
            results.append(result)
            progress(len(results) / len(tasks), step)
    return results


def _results(
    work: Callable[..., Result], tasks: Sequence[tuple], light: bool
) -> Generator[Result, None, None]:
    # Fits share one pool of processes, and stopping a fit ends them all. So one fit has the pool
    # at a time, and any other works in its own thread meanwhile.
    on_cluster, done = _ON_CLUSTER.get(), 0
    while not on_cluster and (light or len(tasks) - done < 2 or not _POOL.acquire(blocking=False)):
        if done == len(tasks):
            return
        yield work(*tasks[done])
        done += 1
    try:
        from joblib import Parallel, delayed

        pool = Parallel(-1, return_as="generator")
        yield from pool(delayed(_single_threaded)(work, *task) for task in tasks[done:])
    finally:
        if not on_cluster:
            _POOL.release()


def _single_threaded(work: Callable[..., Result], *task: Any) -> Result:
    """Sums then come out the same wherever they are done."""
    with one_thread():
        return work(*task)


@contextlib.contextmanager
def on_cluster(address: str | None) -> Iterator[None]:
    """Within this block, spread work over the Dask scheduler at `address`, if there is one."""
    if not address:
        yield
        return
    from joblib import parallel_config

    require("cluster")
    from distributed import Client

    try:
        client = Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f'No Dask scheduler answers at "{address}". Check the address.') from error
    with client, parallel_config(backend="dask"):
        before = _ON_CLUSTER.set(True)
        try:
            yield
        finally:
            _ON_CLUSTER.reset(before)
