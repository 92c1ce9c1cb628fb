import re


def test_an_intervention_is_judged_exported_refused_and_planned(dashboard):
    dashboard.start()
    dashboard.open("effect?data=sample:intervention")
    dashboard.sees("A clear fall")
    dashboard.sees("Expected with no intervention")
    dashboard.sees("Range with no effect")
    pdf = dashboard.download("Two-page evaluation")
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 2
    dashboard.section("Placebos")
    dashboard.sees("Placebos, where nothing was done")
    dashboard.choose("Treated values", "Usual")
    dashboard.sees("Everything is treated")
    dashboard.choose("Column", "Beat")
    dashboard.sees("Choose what was treated")
    dashboard.choose("Treated values", "101")
    dashboard.sees("No clear effect")
    dashboard.sees("The smallest fall that these data would reliably show")
    dashboard.section("Plan before starting")
    dashboard.sees("A fall of 20% would not show reliably, even after 52 weeks in 1 beat")
