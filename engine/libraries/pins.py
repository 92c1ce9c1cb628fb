"""Pinned versions, and what to do where one has no wheel for this Python and system."""

import re
import sys
import sysconfig
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from engine.libraries.missing import USED_FOR
from engine.libraries.pip import NoWheelError, Pip

# Another library works with only this one version of it.
EXACT = ("pydantic_core",)
ANOTHER_PYTHON = "Use Python 3.11 to 3.14 and, on Windows on ARM, its x64 build."


def read_pins(path: Path) -> list[str]:
    lines = path.read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line.strip() and not line.startswith("#")]


def name_of(requirement: str) -> str:
    return re.split(r"[^\w.-]", requirement)[0].lower().replace("-", "_")


def version_of(pin: str) -> str:
    return pin.partition("==")[2].partition(";")[0]


def this_computer() -> str:
    return f"Python {sys.version_info[0]}.{sys.version_info[1]} on {sysconfig.get_platform()}"


def install_what_fits(
    pip: Pip, pins: Sequence[str], ranges: Sequence[str], say: Callable[[str], object]
) -> None:
    """Install the pins. Where some have no wheel, say so first, then install what can be had.

    `ranges` are the versions that the project can work with, such as "numpy>=2.2,<3".
    """
    try:
        pip.install(pins, "--no-deps")
        return
    except NoWheelError as error:
        log = error.log
    pip.step("looking for versions that suit this computer")
    with ThreadPoolExecutor(4) as pool:
        offered = list(pool.map(pip.versions, map(name_of, pins)))
    if not any(offered):
        raise NoWheelError("The package index offers no library. Check pip's settings.", log)
    allowed, chosen, notices = {name_of(each): each for each in ranges}, [], []
    for pin, versions in zip(pins, offered, strict=True):
        name, version = name_of(pin), version_of(pin)
        lacking = f"{name} {version} has no wheel for {this_computer()}"
        if versions is None or version in versions:
            chosen.append(pin)
        elif name not in EXACT and (other := nearest(version, versions, allowed.get(name, ""))):
            notices.append(f"{lacking}. Using {other}, which is not tested.")
            chosen.append(pin.replace(f"=={version}", f"=={other}"))
        elif name not in USED_FOR:
            raise NoWheelError(f"{lacking}, and nothing runs without it. {ANOTHER_PYTHON}", log)
        elif USED_FOR[name]:
            notices.append(f"{lacking}. Going on without {USED_FOR[name]}.")
    for notice in notices:
        say(notice)
    pip.install(chosen, "--no-deps")


def nearest(pinned: str, versions: Sequence[str], allowed: str) -> str | None:
    """The next release within `allowed`, or else the one before. With no range, the same major."""

    def numbers(version: str) -> tuple[int, ...]:
        return tuple(map(int, re.findall(r"\d+", version)))

    pin, bounds = numbers(pinned), dict(re.findall(r"(==|>=|<)([\d.]+)", allowed))
    low = numbers(bounds.get(">=", pinned))
    high = numbers(bounds["<"]) if "<" in bounds else (pin[0] + 1,)
    releases = [each for each in versions if re.fullmatch(r"[\d.]+", each) and "==" not in bounds]
    usable = sorted((each for each in releases if low <= numbers(each) < high), key=numbers)
    return next((each for each in usable if numbers(each) > pin), usable[-1] if usable else None)
