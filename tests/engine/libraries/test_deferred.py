import importlib
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from importlib import metadata
from pathlib import Path

import numpy as np
import pytest

from engine.libraries import deferred, groups, paths
from engine.libraries.groups import Group, install_group
from engine.libraries.missing import MissingLibraryError, explain
from engine.libraries.pip import InstallError, Pip
from engine.nowcast.rivals import RIVALS
from tests.wheels import Index, installed

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux's build brings CUDA")


@pytest.fixture
def absent(tmp_path, monkeypatch):
    """The networks' group is one small library that is not installed. Gives the two homes."""
    homes = [tmp_path / "venv", tmp_path / "user"]
    (tmp_path / "networks.txt").write_text("small_network==1.0\n")
    monkeypatch.setattr(groups, "REQUIREMENTS", tmp_path)
    monkeypatch.setitem(groups.GROUPS, "networks", Group("small_network", "PyTorch, for networks"))
    monkeypatch.setattr(deferred, "_homes", lambda: homes)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.delenv(deferred.NEVER_FETCH, raising=False)
    yield homes
    sys.modules.pop("small_network", None)


def test_two_fits_at_once_fetch_a_library_once_and_a_page_can_tell(index, absent, caplog):
    index.add("small_network", "1.0")
    absent[0].write_text("A file in the way stands for an environment that is read-only.")
    notices = set()
    with ThreadPoolExecutor(2) as pool:
        fits = [pool.submit(deferred.require, "networks") for _ in range(2)]
        while not all(fit.done() for fit in fits):
            notices.add(deferred.being_fetched())
            wait(fits, 0.05)
    assert [fit.result() for fit in fits] == [None, None]
    assert importlib.import_module("small_network").VERSION == "1.0"
    assert installed(absent[1]) == ["small_network-1.0"]
    assert caplog.messages == list(notices - {None}) != []
    assert deferred.being_fetched() is None


def test_the_fetch_command_shows_the_log_on_failure_and_then_readies_an_offline_computer(
    index, absent, command, monkeypatch
):
    status, _, err = command("fetch")
    assert (status, "No matching distribution" in err) == (2, True)
    assert not list(absent[0].glob("*/*"))
    index.add("small_network", "1.0")
    path = list(sys.path)
    status, _, err = command("fetch")
    assert (status, err.count("\n")) == (0, 1)
    monkeypatch.setattr(sys, "path", path)
    monkeypatch.setenv(deferred.NEVER_FETCH, "1")
    deferred.require("networks")
    assert importlib.import_module("small_network").VERSION == "1.0"


def test_a_network_that_cannot_be_fetched_is_refused_with_the_remedy(absent, command, monkeypatch):
    monkeypatch.setenv(deferred.NEVER_FETCH, "1")
    status, _, err = command("forecast", "sample:city", "--model", "deep")
    assert (status, "incidentlab fetch" in err) == (2, True)
    assert not issubclass(MissingLibraryError, ValueError)


def test_a_nowcasts_backtest_goes_on_without_its_network(absent, command, monkeypatch):
    monkeypatch.setenv(deferred.NEVER_FETCH, "1")
    for slow in set(RIVALS) - {"LSTM", "ARIMA"}:
        monkeypatch.setitem(RIVALS, slow, lambda panel, seed: np.zeros(len(panel.months)))
    status, out, _ = command("nowcast", "sample:indicators", "--backtest", 1)
    assert (status, "LSTM rival was left out" in out, "ARIMA" in out) == (0, True, True)


def test_only_a_library_that_may_be_absent_is_explained():
    assert "scikit_learn" in explain(ModuleNotFoundError(name="sklearn.ensemble"))
    with pytest.raises(ModuleNotFoundError):
        explain(ModuleNotFoundError(name="engine.misspelt"))


def test_a_folder_too_deep_for_windows_is_passed_over(absent, monkeypatch):
    absent[0] = absent[0] / ("deep" * 10)
    monkeypatch.setattr(paths, "longest_path", lambda: len(str(absent[1])) + 190)
    assert deferred._writable_home("networks") == absent[1]


def test_the_allowance_for_long_names_covers_the_installed_torch():
    longest = max(len(str(path)) for path in metadata.files("torch"))
    assert 100 < longest <= paths.LONGEST_INSIDE


@on_linux
def test_torch_comes_without_cuda_unless_that_is_allowed(index, tmp_path, monkeypatch):
    (tmp_path / "networks.txt").write_text("torch==2.13.0\n")
    index.add("torch", "2.13.0", requires=["nvidia_cudnn"])
    index.add("nvidia_cudnn", "9.0")
    pytorch = Index(tmp_path / "pytorch")
    monkeypatch.setattr(groups, "REQUIREMENTS", tmp_path)
    monkeypatch.setattr(groups, "CPU_INDEX", pytorch.address)
    monkeypatch.delenv(groups.ALLOW_GPU, raising=False)

    def install(name):
        install_group(Pip(Path(sys.executable), (f"--target={tmp_path / name}",)), "networks")
        return installed(tmp_path / name)

    with pytest.raises(InstallError, match=groups.ALLOW_GPU):
        install("refused")
    monkeypatch.setenv(groups.ALLOW_GPU, "1")
    assert install("last resort") == ["nvidia_cudnn-9.0", "torch-2.13.0"]
    pytorch.add("torch", "2.13.0+cpu")
    assert install("usual") == ["torch-2.13.0+cpu"]
