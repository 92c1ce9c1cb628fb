"""Windows refuses paths of 260 characters, unless an administrator has lifted the limit."""

import sys
from pathlib import PurePath

WINDOWS_LIMIT = 259
# A licence in torch 2.13.0+cpu, counted from the folder that it is installed into.
LONGEST_INSIDE = 171


def longest_path() -> int | None:
    if sys.platform == "win32":
        import winreg

        settings = r"SYSTEM\CurrentControlSet\Control\FileSystem"
        try:
            with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, settings) as key:
                return None if winreg.QueryValueEx(key, "LongPathsEnabled")[0] else WINDOWS_LIMIT
        except OSError:
            return WINDOWS_LIMIT
    return None


def has_room(folder: PurePath) -> bool:
    """Whether every library's files can be named under `folder`."""
    limit = longest_path()
    return limit is None or len(str(folder)) + 1 + LONGEST_INSIDE <= limit
