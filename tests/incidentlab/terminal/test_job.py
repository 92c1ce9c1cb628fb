import shlex

import pytest

from engine.inputs import ReadOptions, read
from engine.samples import open_sample
from incidentlab.provenance import Provenance


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["check", "missing.csv"], "Cannot open"),
        (["check", "sample:town"], "The samples are"),
        (["check", "sample:city", "--from", "March"], "--from needs a date"),
        (["check", "sample:city", "--from", "2030-01-01"], "The file covers"),
        (["check", "sample:city", "--column", "start"], "ROLE=HEADER"),
        (["check", "sample:city", "--heaped", "maybe"], "keep, unknown"),
        (["patrol", "sample:city", "--where", "Offence=Robbery", "--to", "2024-01-03"], "Too few"),
        (["patrol", "sample:city", "--hours", "200"], "--hours"),
    ],
)
def test_refusals_exit_with_status_2_and_a_message(command, arguments, message):
    status, out, err = command(*arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_the_wrong_kind_of_data_says_what_is_needed(command):
    status, _, err = command("patrol", "sample:polls")
    assert status == 2 and "needs incidents" in err and "read as polls" in err


def test_the_command_shown_reproduces_the_reading(document):
    reading = read(
        open_sample("city"),
        ReadOptions(where=("Offence=Auto theft",), rules={"no-end": "set-aside"}),
    )
    assert (
        document(*shlex.split(Provenance(reading).command("check"))[1:])["rows_used"]
        == reading.report.rows_used
    )
