import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
SECRETS = ".streamlit/secrets.toml"


def test_the_wheel_is_made_of_nothing_that_holds_the_secrets():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]
    # A forced folder goes in whole, whatever is excluded or ignored.
    taken = [*wheel["packages"], *wheel["force-include"]]
    assert {".streamlit/config.toml", "requirements"} <= set(taken)
    assert not [path for path in taken if Path(SECRETS).is_relative_to(path)]


@pytest.mark.skipif(not shutil.which("git") or not (ROOT / ".git").exists(), reason="needs git")
def test_git_ignores_the_secrets():
    assert subprocess.run(["git", "check-ignore", "--quiet", SECRETS], cwd=ROOT).returncode == 0
