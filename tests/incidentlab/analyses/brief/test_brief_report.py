def test_a_brief_of_two_weeks_says_what_it_cannot_do(document, tmp_path):
    found = document("brief", "sample:city", "--to", "2024-01-14", "--out", tmp_path)
    page = (tmp_path / "brief.html").read_text(encoding="utf-8")
    assert found["alerts"] == [] and len(found["files"]) == 4
    assert (
        "too short for alerts" in page
        and "needs at least 4 weeks" in page
        and "The best 14 shifts" in page
    )


def test_the_brief_of_atlanta_has_one_heatmap_and_held_out_coverage(document, shared, tmp_path):
    path = shared / "police/atlanta_2021_jan_aug.csv"
    brief = document("brief", path, "--by", "zone", "--out", tmp_path)
    page = (tmp_path / "brief.html").read_text(encoding="utf-8")
    assert "the other way" not in page and "heaped times treated" not in page
    assert "kept back as a test" in brief["summary"][-1]
    week = brief["comparisons"][0]
    assert week["observed"] < week["likely_lower"] < week["likely"] < week["likely_upper"]
