"""Independent pieces of work, spread over this computer's cores or over a Dask cluster."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from joblib import Parallel, delayed, parallel_config
from threadpoolctl import threadpool_limits

from engine.arrays import Progress, silent
from engine.errors import InputError

Result = TypeVar("Result")
CONNECT_SECONDS = 10


def spread(
    work: Callable[..., Result],
    tasks: Sequence[tuple],
    progress: Progress = silent,
    step: str = "",
    light: bool = False,
) -> list[Result]:
    """`work(*task)` for every task, in order. `light` work is not worth starting processes for."""
    results = []
    progress(0, step)
    pool = Parallel(
        1 if len(tasks) < 2 else -1, return_as="generator", prefer="threads" if light else None
    )
    with contextlib.closing(
        pool(delayed(_single_threaded)(work, *task) for task in tasks)
    ) as finished:
        for result in finished:
            results.append(result)
            progress(len(results) / len(tasks), step)
    return results


def _single_threaded(work: Callable[..., Result], *task: Any) -> Result:
    """Sums then come out the same wherever they are done."""
    with threadpool_limits(1):
        return work(*task)


@contextlib.contextmanager
def on_cluster(address: str | None) -> Iterator[None]:
    """Within this block, spread work over the Dask scheduler at `address`, if there is one."""
    if not address:
        yield
        return
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            'A cluster needs Dask. In the project folder, run: pip install ".[dask]"'
        ) from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f'No Dask scheduler answers at "{address}". Check the address.') from error
    with client, parallel_config(backend="dask"):
        yield
