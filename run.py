"""Set up Incident Lab on this machine, then run it.

python3 run.py          open the dashboard
python3 run.py test     run the checks and tests; further arguments go to pytest
python3 run.py ARGS     run `incidentlab ARGS`
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "installed.sha256"
CHECKS = (("ruff", "check"), ("ruff", "format", "--check"), ("mypy",))


def set_up() -> None:
    """Install into .venv, unless it already matches the requirements and this folder."""
    inputs = [(ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml")]
    wanted = hashlib.sha256(b"".join([*inputs, os.fsencode(ROOT)])).hexdigest()
    if PYTHON.exists() and STAMP.exists() and STAMP.read_text(encoding="ascii") == wanted:
        return
    print("Setting up Incident Lab. The first time takes a few minutes.", file=sys.stderr)
    pip = [str(PYTHON), "-m", "pip"]
    try:
        if not PYTHON.exists() or subprocess.run([*pip, "-V"], capture_output=True).returncode:
            venv.create(VENV, with_pip=True, clear=True, symlinks=os.name != "nt")
        for what in (["-r", "requirements.txt"], ["--no-deps", "--editable", "."]):
            subprocess.run([*pip, "install", *what], cwd=ROOT, stdout=sys.stderr, check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Set-up failed ({error}). Check the messages above, then run this again.")
    STAMP.write_text(wanted, encoding="ascii")


def test(arguments: list[str]) -> int:
    for step in (*CHECKS, ("pytest", "-n", "2", *arguments)):
        if status := subprocess.call([PYTHON, "-m", *step], cwd=ROOT):
            return status
    return 0


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Incident Lab needs Python 3.11 or later.")
    set_up()
    if arguments[:1] == ["test"]:
        return test(arguments[1:])
    command = [str(PYTHON), "-P", "-m", "incidentlab", *arguments]
    if os.name != "nt":
        # Becoming the command lets a stop signal reach it.
        os.execv(PYTHON, command)
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
