def test_a_brief_of_two_weeks_says_what_it_cannot_do(document, tmp_path):
    found = document("brief", "sample:city", "--to", "2024-01-14", "--out", tmp_path)
    page = (tmp_path / "brief.html").read_text(encoding="utf-8")
    assert found["alerts"] == [] and len(found["files"]) == 2
    assert (
        "too short for alerts" in page
        and "needs at least 4 weeks" in page
        and "The best 14 shifts" in page
    )


def test_the_brief_of_atlanta_says_that_heaps_move_the_peak(document, shared, tmp_path):
    document("brief", shared / "police/atlanta_2021_jan_aug.csv", "--by", "zone", "--out", tmp_path)
    assert "With the heaped times treated as unknown, the peak moves" in (
        tmp_path / "brief.html"
    ).read_text(encoding="utf-8")
