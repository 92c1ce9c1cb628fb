import pytest


@pytest.mark.parametrize(
    ("file", "period", "first"),
    [("mother_jones_1982_2025", "year", "2025-01-01"), ("gva_2013_2026", "month", "2026-07-01")],
)
def test_comparisons_of_real_files(document, shared, file, period, first):
    found = document(
        "compare",
        shared / f"counts/{file}.csv",
        "--period",
        period,
        "--horizon",
        2,
        "--models",
        "regression,arima_paper,seasonal_naive",
    )
    forecast = found["forecasts"][found["recommended"]]
    assert (forecast["periods"][0], len(forecast["mean"])) == (first, 2)
    assert ("seasonal_naive" in found["forecasts"]) == (period == "month")
