"""Running pip quietly: its output becomes short steps, and a log that is shown only on failure."""

import os
import re
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

UNREACHABLE = re.compile(r"connection broken|Could not fetch URL|(Connection|SSL|Proxy)Error")


class InstallError(Exception):
    """Its message names the cause and the remedy. `log` is all that the installer printed."""

    def __init__(self, message: str, log: str = "") -> None:
        super().__init__(message)
        self.log = log


class NoWheelError(InstallError):
    """The index answered, and had nothing that suits this Python and system."""


@dataclass(frozen=True)
class Pip:
    """The pip of `python`. `options` go with every install, and `step` is told how far it is."""

    python: Path
    options: tuple[str, ...] = ()
    step: Callable[[str], object] = lambda text: None

    def install(self, wanted: Sequence[str], *options: str) -> None:
        """Wheels only, since users have no compiler."""
        log, found = [], 0
        with self._start(*self.options, *options, *wanted) as process:
            for line in process.stdout or ():
                log.append(line)
                if line.startswith(("Collecting", "Processing", "Requirement already")):
                    found += 1
                    self.step(f"fetching {min(found, len(wanted))} of {len(wanted)}")
                elif line.startswith("Installing collected"):
                    self.step("unpacking")
        if process.returncode:
            raise _failure("".join(log))

    def versions(self, name: str) -> list[str] | None:
        """Those with a wheel for this Python and system; None if the index does not say."""
        # pip lists them when asked for one that cannot exist. `pip index` counts sources too.
        log = self._start("--dry-run", "--retries=1", f"{name}==0.0.0.0.1").communicate()[0]
        listed = re.search(r"\(from versions: (.*)\)", log)
        if not listed or UNREACHABLE.search(log):
            return None
        return [] if listed[1] == "none" else listed[1].split(", ")

    def _start(self, *arguments: str) -> "subprocess.Popen[str]":
        quiet = ("--no-input", "--disable-pip-version-check", "--progress-bar=off")
        return subprocess.Popen(
            [self.python, "-P", "-m", "pip", "install", "--only-binary=:all:", *quiet, *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            env=os.environ | {"PYTHONIOENCODING": "utf-8", "PIP_USER": "0", "PYTHONPATH": ""},
        )


def _failure(log: str) -> InstallError:
    if "No space left" in log or "not enough space" in log:
        return InstallError("The disk is full. Free 2 GB, then try again.", log)
    if "CERTIFICATE_VERIFY_FAILED" in log:
        return InstallError(
            "The package index's certificate is not trusted. If your network inspects traffic, "
            "set PIP_CERT to the file of your organisation's certificate.",
            log,
        )
    lacking = re.search(r"No matching distribution found for (\S+)", log)
    if lacking and not UNREACHABLE.search(log):
        return NoWheelError(f"The package index has no {lacking[1]} for this computer.", log)
    if UNREACHABLE.search(log):
        return InstallError("The package index cannot be reached. Check the connection.", log)
    last = (log.strip() or "no reason given").splitlines()[-1]
    return InstallError(f"pip stopped: {last[:300]}", log)
