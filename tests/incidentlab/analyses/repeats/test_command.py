import pytest

BANDS = ("--distances", "1,100,200,300", "--days", "7,14,21")
# Ratcliffe's Near Repeat Calculator, on Chicago's burglaries of January 2016.
PUBLISHED = [
    *(28, 5, 5, 2),
    *(44, 13, 8, 4),
    *(97, 56, 19, 16),
    *(77, 67, 45, 20),
    *(182_194, 146_149, 95_237, 45_879),
]


def test_the_twenty_published_chicago_counts_are_reproduced(document, shared):
    file = shared / "near_repeats/chicago_burglary_2016_01.csv"
    found = document("repeats", file, "--units", "m", "--metric", "manhattan", *BANDS)
    assert [cell["pairs"] for cell in found["cells"]] == PUBLISHED
    first, last = found["cells"][0], found["cells"][-1]
    assert (first["metres"], first["days"], last["metres"]) == ([0, 1], [0, 7], [300, None])
    assert first["guarded"]["pairs"] <= 28 - 14 and found["verdict"] == "clustered"
    straight = document("repeats", file, "--units", "m", *BANDS)
    assert [cell["pairs"] for cell in straight["cells"][4:8]] == [54, 22, 10, 8]


def test_a_grid_of_streets_keeps_its_direction_when_the_system_is_named(document, shared):
    file = shared / "near_repeats/chicago_burglary_2016_01.csv"
    found = document("repeats", file, "--crs", "EPSG:26971", "--metric", "manhattan", *BANDS)
    assert [cell["pairs"] for cell in found["cells"]] == PUBLISHED


@pytest.mark.parametrize(
    ("edges", "pairs", "expected"), [((20_001, 6), 13, 10.1438), ((20_000, 5), 12, 8.52)]
)
def test_pysals_burkitt_test_is_reproduced(document, shared, edges, pairs, expected):
    file = shared / "near_repeats/burkitt.csv"
    found = document("repeats", file, "--units", "km", "--distances", edges[0], "--days", edges[1])
    cell = found["cells"][0]
    assert (cell["pairs"], cell["expected"]) == (pairs, pytest.approx(expected, abs=0.005))
    assert 0.1 < cell["p"] < 0.3 and found["verdict"] == "none"


def test_the_samples_planted_share_and_chains_come_out(document, command, tmp_path):
    found = document("repeats", "sample:burglaries")
    assert found["triggered_share"]["lower"] < 0.25 < found["triggered_share"]["upper"]
    chain = found["chains"][0]
    assert len(chain["ids"]) == chain["incidents"] >= chain["events"] > chain["usual"]
    said = command("repeats", "sample:burglaries")[1]
    assert "after an incident, the risk within" in said and "not evidence of one offender" in said


def test_without_coordinates_the_question_is_put_in_time_alone(document):
    found = document("repeats", "sample:shootings")
    assert (found["verdict"], found["cells"], found["chains"]) == ("none", [], [])
    assert found["time_only"] and found["triggered_share"]["lower"] == 0


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--distances", "near,far"), "separated by commas"),
        (("--days", "14,7"), "larger than the last"),
        (("--to", "2023-01-10"), "at least 50 incidents"),
    ],
)
def test_what_cannot_be_answered_gets_a_message(command, flags, words):
    status, out, err = command("repeats", "sample:burglaries", *flags)
    assert (status, out) == (2, "") and words in " ".join(err.split())
