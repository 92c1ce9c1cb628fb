"""Monthly files on a national grid, uploaded together and put on the map."""

import pandas as pd


def test_uploads_are_one_dataset_and_its_system_is_chosen_by_country(dashboard, tmp_path):
    times = pd.date_range("2025-01-13 09:17", periods=60, freq="1217min")
    rows = pd.DataFrame({"Occurred": times, "Easting": range(651_000, 651_600, 10)})
    rows["Northing"] = 313_177
    for month, part in rows.groupby(times.month):
        part.to_csv(tmp_path / f"2025-{month:02}.csv", index=False)
    dashboard.start()
    dashboard.open("data")
    dashboard.upload(sorted(tmp_path.glob("*.csv")))
    dashboard.sees("60 incidents")
    dashboard.sees("are not degrees")
    dashboard.choose("Where are these incidents?", "United Kingdom")
    dashboard.tab.get_by_role("button", name="EPSG:27700").click()
    dashboard.sees("In use: OSGB36 / British National Grid")
    dashboard.settle()
    assert dashboard.tab.get_by_text("are not degrees").count() == 0
