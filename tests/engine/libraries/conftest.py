import pytest

from tests.wheels import Index


@pytest.fixture
def index(tmp_path, monkeypatch):
    index = Index(tmp_path / "index")
    index.become_the_only_source(monkeypatch)
    return index
