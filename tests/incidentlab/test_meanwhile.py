"""Each test has a process of its own, since pytest's has threads and cannot be copied."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux makes a copy")
PRELUDE = "import os; from incidentlab.terminal.meanwhile import meanwhile; own = os.getpid()\n"


def printed(*words):
    return subprocess.run([sys.executable, *words], capture_output=True, text=True, timeout=200)


def test_the_result_comes_from_the_copy():
    assert printed("-c", PRELUDE + "print(meanwhile(os.getpid)() != own)").stdout == "True\n"


def test_where_the_copy_dies_the_work_is_done_here():
    work = "lambda: 'here' if os.getpid() == own else os._exit(9)"
    assert printed("-c", PRELUDE + f"print(meanwhile({work})())").stdout == "here\n"


def test_an_error_is_raised_once():
    said = printed("-c", PRELUDE + "meanwhile(lambda: 1 / 0)()").stderr
    assert said.count("ZeroDivisionError") == 1


def test_the_briefs_chains_are_those_found_without_a_copy(command, tmp_path):
    words = ["brief", "sample:burglaries", "--formats", "html", "--sections", "chains", "--out"]
    assert printed("-m", "incidentlab", *words, tmp_path / "copied").returncode == 0
    command(*words, tmp_path / "alone", "--no-cache")
    copied, alone = (
        (tmp_path / name / "brief.html").read_text(encoding="utf-8").partition("Live chains")[2]
        for name in ("copied", "alone")
    )
    assert "could still grow" in copied and copied == alone
