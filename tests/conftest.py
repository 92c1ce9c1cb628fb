import json
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings
from joblib import parallel_config
from threadpoolctl import threadpool_limits

from engine.portals import client
from incidentlab.cli import main
from tests.portal import Portal

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Every test gets an empty store."""
    monkeypatch.setenv("INCIDENTLAB_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("INCIDENTLAB_DATA", raising=False)
    return tmp_path / "home"


@pytest.fixture(autouse=True)
def one_process():
    """pytest already fills the cores. The cluster and browser tests run work in parallel."""
    with parallel_config(backend="sequential"), threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("the real exports in ../shared/data are not on this machine")
    return SHARED


@pytest.fixture
def command(monkeypatch, capsys):
    """Run `incidentlab`, and give its exit status, standard output and standard error."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["incidentlab", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return (ended.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def document(command):
    """Run a command with --json, and give the document, which must be strict JSON."""

    def run(*arguments):
        status, out, err = command(*arguments, "--json")
        assert status == 0, err
        return json.loads(out, parse_constant=pytest.fail)

    return run


@pytest.fixture
def portal(monkeypatch):
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    portal = Portal()
    # Waiting moves the portal's clock on, and takes no time.
    monkeypatch.setattr(client, "time", SimpleNamespace(sleep=portal.sleep, time=time.time))
    yield portal
    portal.server.shutdown()
    portal.server.server_close()
