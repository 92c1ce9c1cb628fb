"""A close choice of column, in the JSON and as a question on the Data page."""

import numpy as np
from streamlit.testing.v1 import AppTest

from engine.inputs import Source
from engine.store import Store
from tests.engine.inputs.simulated_export import export, simulate
from tests.test_contract import ROOT


def mostly_blank_start():
    city = simulate()
    city["start"] = city.start.where(np.arange(len(city)) % 4 == 0)
    return export(city, "Case=case | Occurred=start | Reported=report").to_csv(index=False)


def test_check_gives_the_doubt_the_precision_and_how_many_are_located(document, tmp_path):
    (path := tmp_path / "export.csv").write_text(mostly_blank_start())
    checked = document("check", str(path))
    assert (checked["precision"], checked["located"]) == ("minute", 0)
    assert checked["doubts"][0]["runner_up"]["start"] == ["Occurred"]
    assert "total" not in checked


def test_check_gives_the_total_of_a_table(document, tmp_path):
    (path := tmp_path / "counts.csv").write_text("month,count\n2024-01,5\n2024-02,7\n")
    checked = document("check", str(path))
    assert (checked["total"], checked["precision"]) == (12, "month")


def test_one_click_answers_the_question_for_every_file_with_that_header():
    def visit(text):
        page = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
        page.query_params["data"] = f"stored:{Store().datasets.add(Source('a.csv', text.encode()))}"
        return page.switch_page("pages/data.py").run()

    def asks(page):
        assert not page.exception
        return any("Which column" in heading.value for heading in page.subheader)

    page = visit(text := mostly_blank_start())
    assert asks(page)
    page.button(key="answer-Runner-up").click().run()
    assert not asks(page)
    later = visit(text.rsplit("\n", 3)[0])
    assert not asks(later)
    assert next(box for box in later.selectbox if box.label == "Start date").value == "Occurred"


def test_a_plan_from_withheld_times_says_first_that_it_knows_no_hours(command, tmp_path):
    table = export(simulate(), "Case=case | Date=start:%Y-%m-%d 12:00")
    table.to_csv(path := tmp_path / "noon.csv", index=False)
    assert "no time of day" in command("plan", path)[1].splitlines()[1]
