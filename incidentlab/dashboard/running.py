"""Fits run off the page's thread: they outlive a page change, and tabs share them."""

import threading
from collections.abc import Callable
from typing import Any

from engine.arrays import Progress


class CancelledError(Exception):
    """Raised inside a fit, at its next report of progress."""


class Run:
    """`outcome` is set before `finished`: the result, or the exception that ended the work."""

    def __init__(self) -> None:
        self.done, self.step = 0.0, "Starting"
        self.outcome: Any = None
        self.finished, self.cancelled = threading.Event(), threading.Event()

    def report(self, done: float, step: str) -> None:
        if self.cancelled.is_set():
            raise CancelledError
        self.done, self.step = done, step


_RUNS: dict[str, Run] = {}
_LOCK = threading.Lock()


def start(key: str, work: Callable[[Progress], Any]) -> Run:
    """The run under way for `key`, or a new one."""

    def carry_out(run: Run) -> None:
        try:
            run.outcome = work(run.report)
        except Exception as error:
            run.outcome = error
        with _LOCK:
            if _RUNS.get(key) is run:
                del _RUNS[key]
        run.finished.set()

    with _LOCK:
        if key not in _RUNS or _RUNS[key].cancelled.is_set():
            _RUNS[key] = Run()
            threading.Thread(target=carry_out, args=(_RUNS[key],), daemon=True).start()
        return _RUNS[key]
