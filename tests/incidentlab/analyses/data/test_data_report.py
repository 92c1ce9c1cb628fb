from engine.inputs import read
from engine.samples import open_sample


def test_check_accounts_for_every_row(document):
    checked = document(
        "check", "sample:city", "--from", "2024-03-01", "--to", "2024-03-31", "--period", "week"
    )
    assert (checked["kind"], checked["first"], checked["last"]) == (
        "incidents",
        "2024-03-01",
        "2024-03-31",
    )
    assert checked["rows_read"] == checked["rows_used"] + sum(checked["set_aside"].values())
    assert (
        checked["exact"] + checked["censored"]
        == checked["rows_used"]
        == sum(checked["counts"]["count"])
    )
    assert checked["columns"]["start"] == ["Occurred from"]
    assert checked["simulated"]


def test_the_sample_reads_cleanly():
    reading = read(open_sample("city"))
    assert (reading.report.set_aside, reading.report.warnings) == ({}, ())
    assert list(reading.data.details) == ["area", "offence", "address", "latitude", "longitude"]
