import pytest

from tests.tables import csv_of

ODD_COUNTS = {
    "zeros": [(2000 + i, 0) for i in range(12)],
    "constant": [(2000 + i, 3) for i in range(12)],
    "gaps": [(year, 3) for year in (2000, 2001, 2005, 2006, 2007, 2015, 2016, 2019)],
    "one incident": [(2000 + i, int(i == 11)) for i in range(12)],
}


def nulls_in(node, key=None):
    """The keys under which there is a null."""
    if isinstance(node, dict):
        return [null for name, item in node.items() for null in nulls_in(item, name)]
    if isinstance(node, list):
        return [null for item in node for null in nulls_in(item, key)]
    return [key] if node is None else []


@pytest.mark.parametrize("name", [*ODD_COUNTS, "ties"])
def test_odd_counts_give_finite_sensible_trends(name, document, tmp_path):
    path = tmp_path / "odd.csv"
    ties = csv_of(
        "id,date", enumerate(["2020-01-13"] * 5 + ["2020-06-13"] * 5 + ["2020-12-13"] * 5)
    )
    path.write_text(ties if name == "ties" else csv_of("year,count", ODD_COUNTS[name]))
    changes, trend, bends = (
        document(each, path) for each in ("changepoints", "trend", "joinpoint")
    )
    assert set(nulls_in([changes, trend, bends])) <= {"r_hat", "p_beyond_population"}
    assert len(changes["models"]) == 18 and sum(changes["p_count"].values()) == pytest.approx(1)
    if name in ("zeros", "constant", "gaps"):
        assert (
            changes["p_constant"] > 0.5
            and 0.3 < trend["p_increase"] < 0.7
            and bends["p_count"]["0"] > 0.5
        )
        assert abs(trend["poisson"]["slope"]) < 1e-3


@pytest.mark.parametrize(
    ("file", "options", "finding"),
    [
        ("counts/mother_jones_2016_10_16.csv", ("--where", "Fatalities>=4"), "rose gradually"),
        ("counts/mother_jones_1982_2025.csv", ("--where", "fatalities>=4"), "rose"),
        ("counts/gva_2013_2026.csv", ("--period", "month"), "2020-05"),
        ("police/atlanta_2021_jan_aug.csv", (), "rose"),
    ],
)
def test_trends_in_real_files(document, shared, file, options, finding):
    assert finding in document("changepoints", shared / file, *options)["finding"]
    assert 0 < document("trend", shared / file, *options)["p_increase"] <= 1
    assert len(document("joinpoint", shared / file, *options)["best"]) == 5
