"""Fetching a group of libraries when it is first needed.

A group gets a folder of its own, which appears whole or not at all. Nothing that is already
installed changes, so this is safe in any environment, and while other fits run.
"""

import hashlib
import importlib
import logging
import math
import os
import secrets
import shutil
import sys
import sysconfig
import time
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

from filelock import FileLock, Timeout
from platformdirs import user_data_path

from engine.libraries.groups import GROUPS, install_group, pins_of
from engine.libraries.missing import MissingLibraryError
from engine.libraries.paths import has_room
from engine.libraries.pip import InstallError, Pip
from engine.replacing import replace_patiently

NEVER_FETCH = "INCIDENTLAB_OFFLINE"
LATER = (
    "The other analyses work without it. Whoever looks after this computer can fetch it later "
    "with `incidentlab fetch`, which also shows the installer's log."
)
# With no connection a try takes many seconds, and a page would make one at every click.
RETRY_SECONDS = 60
_FAILURES: dict[str, tuple[float, str]] = {}


def require(group: str) -> None:
    """Make a group importable in this process. Call it just before the import."""
    if is_present(group):
        return
    title = GROUPS[group].title
    if os.environ.get(NEVER_FETCH) == "1":
        raise MissingLibraryError(f"{title}, is not installed, and {NEVER_FETCH} is set. {LATER}")
    failed_at, cause = _FAILURES.get(group, (-math.inf, ""))
    if time.monotonic() - failed_at > RETRY_SECONDS:
        try:
            fetch(group, lambda: logging.getLogger(__name__).warning(_notice(group)))
            return
        except InstallError as error:
            cause = str(error)
            _FAILURES[group] = time.monotonic(), cause
    raise MissingLibraryError(f"{title}, could not be fetched. {cause} {LATER}")


def is_present(group: str) -> bool:
    """Whether the environment has it, or it was fetched before. If so, it can now be imported."""
    if find_spec(GROUPS[group].module):
        return True
    for home in _homes():
        if os.path.isdir(folder := home / _folder_name(group)):  # noqa: PTH112 (never raises)
            sys.path.append(str(folder))
            importlib.invalidate_caches()
            return True
    return False


def fetch(
    group: str,
    starting: Callable[[], object] = lambda: None,
    step: Callable[[str], object] = lambda text: None,
) -> None:
    """Install a group, unless another process did so while this one waited for its turn."""
    try:
        home = _writable_home(group)
        with FileLock(home / f"{group}-lock"):
            if not is_present(group):
                starting()
                _install(group, home, step)
    except OSError as error:
        raise InstallError(f'Cannot write to "{error.filename}": {error.strerror}.') from error
    is_present(group)


def being_fetched() -> str | None:
    """A notice while any process fetches a group, for whatever shows progress."""
    for home in _homes():
        for group in GROUPS:
            try:
                if any(home.glob(f"{group}.*")):
                    with FileLock(home / f"{group}-lock", timeout=0):
                        pass
            except Timeout:
                return _notice(group)
            except OSError:
                continue
    return None


def _notice(group: str) -> str:
    return f"Fetching {GROUPS[group].title}. This happens once."


def _install(group: str, home: Path, step: Callable[[str], object]) -> None:
    for abandoned in home.glob(f"{group}.*"):
        shutil.rmtree(abandoned, ignore_errors=True)
    partial = home / f"{group}.{secrets.token_hex(3)}"
    partial.mkdir()
    # Python compiles the few modules that are used, unless it was told to write none.
    compiling = "--compile" if sys.dont_write_bytecode else "--no-compile"
    try:
        install_group(Pip(Path(sys.executable), (f"--target={partial}", compiling), step), group)
        replace_patiently(partial, home / _folder_name(group))
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def _folder_name(group: str) -> str:
    about = [*pins_of(group), sysconfig.get_config_var("EXT_SUFFIX"), sysconfig.get_platform()]
    return f"{group}-{hashlib.sha256(repr(about).encode()).hexdigest()[:6]}"


def _homes() -> list[Path]:
    """Inside a virtual environment, so that it goes when that does; or with the user's data."""
    own = [Path(sys.prefix) / "fetched"] if sys.prefix != sys.base_prefix else []
    return [*own, user_data_path("IncidentLab", appauthor=False) / "fetched"]


def _writable_home(group: str) -> Path:
    failure: Exception = InstallError(
        "Its file names are too long for Windows here. Have long paths turned on, or install "
        "Incident Lab in a folder with a short name."
    )
    for home in _homes():
        if has_room(home / _folder_name(group)):
            try:
                home.mkdir(parents=True, exist_ok=True)
                (home / f"{group}-lock").touch()
                return home
            except OSError as error:
                failure = error
    raise failure
