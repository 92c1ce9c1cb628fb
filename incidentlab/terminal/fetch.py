"""`incidentlab fetch`."""

import sys

from engine import InputError
from engine.libraries.deferred import fetch, is_present
from engine.libraries.groups import GROUPS
from engine.libraries.pip import InstallError
from incidentlab.terminal.line import ProgressLine


def run() -> None:
    failures = []
    for name, group in GROUPS.items():
        try:
            if not is_present(name):
                with ProgressLine(f"Fetching {group.title}") as line:
                    fetch(name, step=line.step)
        except InstallError as error:
            print(error.log, file=sys.stderr)
            failures.append(f"{group.title}, could not be fetched. {error}")
    if failures:
        raise InputError("\n".join(failures))
    print("Every library is installed. Incident Lab now works with no connection.")
