"""The large libraries that few runs need, and how each is installed."""

import os
import sys
from dataclasses import dataclass

from engine.libraries.pins import name_of, read_pins, this_computer
from engine.libraries.pip import InstallError, NoWheelError, Pip
from engine.locations import REQUIREMENTS

CPU_INDEX = "https://download.pytorch.org/whl/cpu"
ALLOW_GPU = "INCIDENTLAB_ALLOW_GPU"


@dataclass(frozen=True)
class Group:
    """`module` is what the project imports from it."""

    module: str
    title: str


GROUPS = {
    "networks": Group("torch", "PyTorch, for the neural networks"),
    "cluster": Group("distributed", "Dask, for clusters"),
}


def pins_of(group: str) -> list[str]:
    return read_pins(REQUIREMENTS / f"{group}.txt")


def install_group(pip: Pip, group: str) -> None:
    pins = pins_of(group)
    torch = next((pin for pin in pins if name_of(pin) == "torch"), None)
    if torch and sys.platform == "linux":
        _install_torch(pip, torch)
        pins.remove(torch)
    if pins:
        pip.install(pins, "--no-deps")


def _install_torch(pip: Pip, pin: str) -> None:
    """PyPI's build for Linux cannot load without gigabytes of CUDA, so it is the last resort."""
    # pip's own sources come first, since a mirror or a folder of wheels may have the CPU build.
    for source in ((), ("--retries=1", f"--index-url={CPU_INDEX}")):
        try:
            pip.install([f"{pin}+cpu"], "--no-deps", *source)
            return
        except InstallError as error:
            failure = error
    if os.environ.get(ALLOW_GPU) == "1":
        pip.install([pin])
        return
    offered = pip.versions("torch")
    if offered is None or "No matching distribution" not in failure.log:
        raise failure
    if pin.partition("==")[2] not in offered:
        raise NoWheelError(f"{pin} has no wheel for {this_computer()}.", failure.log)
    raise InstallError(
        "Its CPU build is at download.pytorch.org, which cannot be reached, and the package "
        "index's own build brings several gigabytes for a GPU. Allow that address, or set "
        f"{ALLOW_GPU}=1 to accept the larger build.",
        failure.log,
    )
