import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from engine.inputs import Source, read
from engine.store import Store
from engine.trend import fit_regression
from tests.tables import monthly

VERSION_1 = Path(__file__).parent / "version-1"
PRELUDE = """
import os, sys
from engine.datasets import Counts
from engine.inputs import Source
from engine.store import Store
from engine.trend import fit_regression
"""
COUNTS = monthly([1, 2, 3, 4, 5])


def test_a_store_written_by_version_1_opens_whole(home):
    shutil.copytree(VERSION_1, home)
    store = Store()
    (entry,) = store.datasets.entries()
    counts = read(store.datasets.open(entry.id)).data
    assert (entry.name, counts.count.sum()) == ("yearly.csv", 45)
    assert store.settings.get(f"dataset stored:{entry.id}") == {
        "period": "year",
        "from": "2002-01-01",
    }
    fitted = store.fits.fitted(fit_regression, counts, 1)
    assert fitted.from_store and fitted.result.slope == pytest.approx(
        fit_regression(counts, 1).slope
    )


def test_a_process_killed_mid_write_loses_nothing():
    kept = Store().datasets.add(Source("a.csv", b"first"))
    for write in (
        "datasets.add(Source('a.csv', b'first'))",
        "fits.fitted(fit_regression, Counts.of([1, 2, 3, 4, 5], '2020-01-01', 'month'), 5)",
    ):
        script = (
            f"{PRELUDE}os.fsync = lambda file: (os.ftruncate(file, 2), "
            f"os._exit(9))\nStore().{write}"
        )
        assert subprocess.run([sys.executable, "-c", script]).returncode == 9
    assert Store().datasets.open(kept).content == b"first"
    assert [Store().fits.fitted(fit_regression, COUNTS, 5).from_store for _ in range(2)] == [
        False,
        True,
    ]


def test_a_full_disk_loses_nothing_and_the_analysis_runs(monkeypatch):
    def full(file):
        raise OSError(errno.ENOSPC, "No space left on device")

    kept = Store().datasets.add(Source("a.csv", b"first"))
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        Store().datasets.add(Source("b.csv", b"second"))
    fitted = Store().fits.fitted(fit_regression, COUNTS, 5)
    assert "No space" in fitted.notice and fitted.result.slope > 0
    assert [entry.id for entry in Store().datasets.entries()] == [kept]


def test_analyses_run_where_the_store_cannot_be_written(home, command):
    home.write_text("A file stands where the folder should be, which stops even root.")
    status, out, err = command("joinpoint", "sample:mother-jones-annual")
    assert (status, "AAPC" in out, "could not be stored" in err) == (0, True, True)


def test_four_processes_share_one_store():
    script = f"""{PRELUDE}
for n in range(12):
    Store().datasets.add(Source(f"{{sys.argv[1]}}-{{n}}", f"{{sys.argv[1]}} {{n}}".encode() * 9999))
    counts = Counts.of([1, 2, 3, n], "2020-01-01")
    fitted = Store().fits.fitted(fit_regression, counts, 1)
    assert not fitted.notice and fitted.result.slope == fit_regression(counts, 1).slope
"""
    workers = [subprocess.Popen([sys.executable, "-c", script, name]) for name in "abcd"]
    assert [worker.wait() for worker in workers] == [0] * 4
    store = Store()
    assert len({store.datasets.open(entry.id).name for entry in store.datasets.entries()}) == 48
    assert len(store.fits.entries()) == 12
