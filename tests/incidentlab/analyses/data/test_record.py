import numpy as np
import pytest

from benchmarks.faulty_records import simulated


@pytest.fixture
def outage(tmp_path):
    rows = simulated(np.random.default_rng(0), days=84)
    rows = rows[~rows["occurred"].between("2024-02-05", "2024-02-23")]
    rows.to_csv(tmp_path / "outage.csv", index=False, date_format="%Y-%m-%d %H:%M:%S")
    return tmp_path / "outage.csv"


def test_check_lists_a_gap_with_the_rule_that_undoes_it(document, outage):
    (gap,) = document("check", outage)["faults"]
    assert [gap[key] for key in ("kind", "from", "to", "area")] == [
        "gap",
        "2024-02-05",
        "2024-02-22",
        None,
    ]
    undone = document("check", outage, "--rule", f"{gap['rule']}=ignore")
    assert gap["treated"] and not undone["faults"][0]["treated"]
    assert any("No incident is recorded" in warning for warning in undone["warnings"])


def test_the_brief_finds_no_change_across_a_gap(document, outage, tmp_path):
    rows = document("brief", outage, "--by", "zone", "--out", tmp_path / "brief")["comparisons"]
    given = [row for row in rows if row["ratio"] is not None]
    assert [row["span"] for row in given] == ["Last 7 days", "Last 28 days"]
    assert all(row["lower"] < 1 < row["upper"] for row in given)
    assert given[1]["earlier"] < given[1]["observed"] / 2
