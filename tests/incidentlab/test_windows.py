import contextlib
import io
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from engine import replacing
from engine.inputs import Source
from engine.store import Store
from incidentlab.terminal.streams import spell_out_missing_characters
from incidentlab.words.shell import command_line, for_cmd

ROOT = Path(__file__).resolve().parents[2]
WORDS = ["victims>=4", "B&E", "a|b^c", 'the "5th" & Main', "C:\\My data\\", "%PATH%", "it's", ""]


def test_a_cp1252_pipe_keeps_a_numbers_sign(monkeypatch):
    pipe = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr(sys, "stdout", pipe)
    spell_out_missing_characters()
    pipe.write("−12% to +3%, ρ ≥ 0.5, 10⁴, Łódź, 2×")
    assert pipe.buffer.getvalue().decode("cp1252") == "-12% to +3%, rho >= 0.5, 10^4, ?ódz, 2×"


def test_this_computers_own_shell_reads_a_printed_command_back():
    script = "import json, sys; print(json.dumps(sys.argv[1:]))"
    line = command_line([sys.executable, "-c", script, *WORDS])
    assert json.loads(subprocess.check_output(line, shell=True)) == WORDS


def test_a_command_for_cmd_leaves_no_operator_outside_double_quotes():
    assert for_cmd(["patrol", "my data.csv", "--where", "victims>=4", "--where", "type=B&E"]) == (
        'patrol "my data.csv" --where "victims>=4" --where "type=B&E"'
    )
    assert not re.search(r"[<>&|']|(?<!\^)%", re.sub(r'"[^"]*"', "", for_cmd(WORDS)))
    assert for_cmd(["C:\\My data\\"]) == '"C:\\My data\\\\"'


def test_the_manuals_commands_use_no_single_quotes_which_cmd_passes_on():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    text = "\n".join(page.read_text(encoding="utf-8") for page in pages)
    assert '--where "' in text
    assert not re.findall(r"--[a-z-]+ '.*", text)


@pytest.mark.parametrize(("held_for", "stored"), [(3, 1), (100, 0)])
def test_a_write_waits_for_a_scanner_to_let_go_but_not_for_ever(monkeypatch, held_for, stored):
    refusals, replace = [PermissionError(13, "Access is denied")] * held_for, Path.replace

    def scanned(source, target):
        if refusals:
            raise refusals.pop()
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", scanned)
    monkeypatch.setattr(replacing.time, "sleep", lambda seconds: None)
    with contextlib.nullcontext() if stored else pytest.raises(PermissionError):
        Store().datasets.add(Source("a.csv", b"date\n2024-01-13\n"))
    assert len(Store().datasets.entries()) == stored
