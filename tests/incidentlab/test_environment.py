import subprocess
import sys
import venv
from pathlib import Path

import pytest

from engine.libraries import paths
from incidentlab.environment import Environment

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def environment(tmp_path, monkeypatch):
    """A real but empty .venv. `done` lists what set-up would have installed in it."""
    (tmp_path / "requirements").mkdir()
    for name in ("networks", "cluster", "tests"):
        (tmp_path / f"requirements/{name}.txt").touch()
    for name in ("requirements.txt", "pyproject.toml"):
        (tmp_path / name).touch()
    environment = Environment(tmp_path)
    environment.done = []

    def create():
        venv.create(environment.folder, clear=True, symlinks=sys.platform != "win32")
        next(environment.folder.rglob("site-packages")).joinpath("pip.py").touch()
        environment.done.append("created")

    monkeypatch.setattr(environment, "_create", create)
    monkeypatch.setattr(environment, "_install", lambda part, *_: environment.done.append(part))
    return environment


def test_each_part_is_installed_when_first_needed_and_again_only_if_it_changes(environment, capsys):
    environment.prepare()
    environment.prepare()
    assert environment.done == ["created", "core"]
    assert capsys.readouterr().err == "Setting up Incident Lab.\n"
    environment.prepare(for_tests=True)
    (environment.root / "requirements/tests.txt").write_text("pytest==1")
    environment.prepare(for_tests=True)
    assert environment.done[2:] == ["networks", "cluster", "tests", "tests"]


@pytest.mark.parametrize("fault", ["another version", "its Python is gone"])
def test_an_environment_of_another_python_is_rebuilt(environment, capsys, fault):
    environment.prepare()
    settings = environment.folder / "pyvenv.cfg"
    if fault == "another version":
        settings.write_text(settings.read_text().replace("version = 3.", "version = 3.9"))
    else:
        environment.python.unlink()
    environment.prepare()
    assert environment.done == ["created", "core"] * 2
    assert "rebuilt" in capsys.readouterr().err


def test_a_checkout_too_deep_for_windows_keeps_its_environment_elsewhere(monkeypatch):
    monkeypatch.setattr(paths, "longest_path", lambda: paths.WINDOWS_LIMIT)
    monkeypatch.setenv("LOCALAPPDATA", "/Users/analyst/AppData/Local")
    deep = Path("/Users/analyst/OneDrive - City Police Department/Documents/incident-lab-main")
    folder = Environment(deep).folder
    assert len(str(folder / "Lib/site-packages" / ("x" * 171))) < 260
    assert folder != Environment(deep.with_name("incident-lab-copy")).folder
    assert Environment(Path("/lab")).folder == Path("/lab/.venv")


def test_set_up_loads_with_no_library_installed():
    script = "import run, incidentlab.environment"
    assert subprocess.run([sys.executable, "-S", "-c", script], cwd=ROOT).returncode == 0
