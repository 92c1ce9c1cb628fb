"""Set up Incident Lab on this machine, then run it.

python3 run.py          open the dashboard
python3 run.py fetch    fetch every library now, for a machine that will be offline
python3 run.py test     run the checks and tests; further arguments go to pytest
python3 run.py ARGS     run `incidentlab ARGS`
"""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
CHECKS = (("ruff", "check"), ("ruff", "format", "--check"), ("mypy",))


def set_up(for_tests: bool) -> Path:
    """Gives the environment's Python."""
    # Imported only now, since an older Python cannot read them.
    from engine.libraries.pip import InstallError
    from incidentlab.environment import Environment

    environment = Environment(ROOT)
    try:
        environment.prepare(for_tests)
    except InstallError as error:
        sys.exit(f"{error.log}\nSet-up failed. {error}")
    except OSError as error:
        sys.exit(f'Set-up failed. Cannot use "{error.filename}": {error.strerror}.')
    # Set-up leaves each module to be compiled at its first use, and that work must be kept.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    return environment.python


def test(python: Path, arguments: "list[str]") -> int:
    for step in (*CHECKS, ("pytest", "-n", "2", *arguments)):
        status = subprocess.call([python, "-m", *step], cwd=ROOT)
        if status:
            return status
    return 0


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Incident Lab needs Python 3.11 or later.")
    testing = arguments[:1] == ["test"]
    python = set_up(testing)
    if testing:
        return test(python, arguments[1:])
    command = [str(python), "-P", "-m", "incidentlab", *arguments]
    if os.name != "nt":
        # Becoming the command lets a stop signal reach it.
        os.execv(python, command)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
