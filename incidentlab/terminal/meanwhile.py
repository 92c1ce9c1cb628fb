"""Work for the second core, in a copy of this process.

joblib's workers would take longer to load the libraries than to do the work.
"""

import multiprocessing
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

Result = TypeVar("Result")


def can_copy() -> bool:
    """Only Linux copies a process safely, and only one with no other threads."""
    return sys.platform == "linux" and threading.active_count() == 1


def meanwhile(work: Callable[[], Result]) -> Callable[[], Result]:
    """Start `work` in a copy, and give the way to wait for its result.

    Where no copy can be made, or it fails, waiting does the work here and brings out any error.
    """
    if not can_copy():
        return work
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def send() -> None:
        with suppress(BaseException):
            sender.send(work())

    copy = context.Process(target=send, daemon=True)
    with sender, warnings.catch_warnings(), suppress(OSError):
        # Arrow's threads are idle by now.
        warnings.simplefilter("ignore", DeprecationWarning)
        copy.start()

    def wait() -> Result:
        with receiver, suppress(EOFError, OSError):
            return receiver.recv()
        return work()

    return wait
