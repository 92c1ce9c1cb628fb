"""Timing, and the real files that some benchmarks need."""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")
REAL_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    """The result, and the seconds that it took."""
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def print_ratio(what: str, seconds: float, baseline: str, baseline_seconds: float) -> None:
    ratio = baseline_seconds / seconds
    print(
        f"{what}: {seconds:.3g} s; {baseline}: {baseline_seconds:.3g} s; ratio {ratio:.3g}",
        flush=True,
    )


def peak_megabytes(children: bool = False) -> str:
    if sys.platform != "linux":
        return "measured only on Linux"
    import resource

    whose = resource.RUSAGE_CHILDREN if children else resource.RUSAGE_SELF
    return f"{resource.getrusage(whose).ru_maxrss / 1024:,.0f} MB"
