import pytest


@pytest.mark.parametrize(
    "file", ["state_panel_2014_2020", "mother_jones_1982_2025", "gva_2013_2026"]
)
def test_real_files_give_a_map_that_adds_up(document, shared, file, tmp_path):
    found = document("states", shared / f"counts/{file}.csv", "--out", tmp_path)
    assert sum(state["expected"] for state in found["states"].values()) == pytest.approx(
        found["national"]["expected"]
    )
    assert len(found["states"]) >= 50 and (tmp_path / "state-map.png").stat().st_size > 50_000
