"""The virtual environment that `run.py` keeps. It needs only the standard library."""

import hashlib
import os
import re
import subprocess
import sys
import sysconfig
import tomllib
from pathlib import Path

from engine.libraries.groups import GROUPS, install_group, pins_of
from engine.libraries.missing import USED_FOR
from engine.libraries.paths import has_room
from engine.libraries.pins import install_what_fits, name_of, read_pins, this_computer, version_of
from engine.libraries.pip import InstallError, NoWheelError, Pip
from incidentlab.terminal.line import ProgressLine

IDENTITY = "import sys, sysconfig; print(sys.implementation.cache_tag, sysconfig.get_platform())"


class Environment:
    def __init__(self, root: Path) -> None:
        self.root, self.folder = root, root / ".venv"
        if not has_room(self.folder / "Lib" / "site-packages"):
            short = Path(os.environ.get("LOCALAPPDATA") or Path.home()) / "IncidentLab"
            self.folder = short / hashlib.sha256(os.fsencode(root)).hexdigest()[:6]
        self.python = self.folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

    def prepare(self, for_tests: bool = False) -> None:
        """Install whatever is absent or out of date. With nothing to do, it prints nothing."""
        parts = ["core", *([*GROUPS, "tests"] if for_tests else [])]
        usable = self.is_of_this_python()
        due = [part for part in parts if not usable or not self._stamp(part).exists()]
        if not due:
            return
        with ProgressLine("Setting up Incident Lab") as line:
            # Compiling every module takes longer than all the rest, and most are never used.
            pip = Pip(self.python, ("--no-compile",), line.step)
            if not usable and self.folder.exists():
                line.say(f"{self.folder.name} was not made by {this_computer()}, so it is rebuilt.")
            if not usable or not self._answer("import pip; print(1)"):
                self._create()
                due = parts
            for part in due:
                for stamp in self.folder.glob(f"{part}-*.installed"):
                    stamp.unlink()
                self._install(part, pip, line)
                self._stamp(part).touch()

    def is_of_this_python(self) -> bool:
        """Its libraries suit one minor version and system, and its Python may have changed."""
        try:
            settings = (self.folder / "pyvenv.cfg").read_text(encoding="utf-8", errors="replace")
        except OSError:
            return False
        made_by = re.search(r"(?m)^version\w* *= *(\d+)\.(\d+)", settings)
        ours = f"{sys.implementation.cache_tag} {sysconfig.get_platform()}"
        return (
            made_by is not None
            and tuple(map(int, made_by.groups())) == sys.version_info[:2]
            and self._answer(IDENTITY) == ours
        )

    def _answer(self, script: str) -> str:
        try:
            ended = subprocess.run([self.python, "-I", "-c", script], capture_output=True)
        except OSError:
            return ""
        return ended.stdout.decode(errors="replace").strip()

    def _create(self) -> None:
        command = [sys.executable, "-m", "venv", "--clear", str(self.folder)]
        ended = subprocess.run(command, capture_output=True, errors="replace")
        if ended.returncode:
            raise InstallError(
                f'Python could not make "{self.folder}". Close anything that runs from it. On '
                "Debian or Ubuntu, install the package python3-venv.",
                ended.stdout + ended.stderr,
            )

    def _install(self, part: str, pip: Pip, line: ProgressLine) -> None:
        if part == "core":
            for pin in pins_of("networks"):
                _say_if_lacking(pip, pin, line)
            project = tomllib.loads((self.root / "pyproject.toml").read_text(encoding="utf-8"))
            pins = read_pins(self.root / "requirements.txt")
            install_what_fits(pip, pins, project["project"]["dependencies"], line.say)
            Pip(self.python).install([f"--editable={self.root}"], "--no-deps")
        elif part == "tests":
            install_what_fits(pip, pins_of(part), (), line.say)
        else:
            try:
                install_group(pip, part)
            except NoWheelError as error:
                line.say(f"{error} The tests that need it will fail.")

    def _stamp(self, part: str) -> Path:
        """Named for all that the part depends on. An editable install holds this folder's path."""
        names = ["requirements.txt", "pyproject.toml"] if part == "core" else []
        inputs = [(self.root / name).read_bytes() for name in names or [f"requirements/{part}.txt"]]
        digest = hashlib.sha256(b"".join([*inputs, os.fsencode(self.root)])).hexdigest()
        return self.folder / f"{part}-{digest[:12]}.installed"


def _say_if_lacking(pip: Pip, pin: str, line: ProgressLine) -> None:
    """Of a library that is fetched only later, so that the user does not find out in mid-work."""
    name, version = name_of(pin), version_of(pin)
    offered = pip.versions(name) if name in USED_FOR else None
    if offered is not None and version not in [each.partition("+")[0] for each in offered]:
        line.say(
            f"{name} {version} has no wheel for {this_computer()}. Going on without "
            f"{USED_FOR[name]}."
        )
