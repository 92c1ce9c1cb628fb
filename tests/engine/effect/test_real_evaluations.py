"""Four published evaluations, and real cities in which nothing was done."""

from datetime import date

import pytest

from benchmarks import effect_placebos as placebos
from engine.effect import Design, evaluate, gather_units
from engine.inputs import ReadOptions, read


def judged(shared, name, count, start, **design):
    options = ReadOptions(columns={"count": count}, prefer=("units",))
    reading = read(shared / "evaluations" / name, options)
    return evaluate(gather_units(reading, Design(date(*start), **design)))


def test_seattles_drug_market_intervention_agrees_with_microsynth(shared):
    found = judged(
        shared, "seattle_dmi.csv.gz", "any_crime", (2013, 1, 1), by="block", treated=("treated=1",)
    )
    assert (found.observed, found.treated.units) == (788, 39)
    assert found.expected == pytest.approx(986.44, rel=0.03)
    assert (found.ratio.lower, found.ratio.upper) == pytest.approx((0.671, 0.951), abs=0.04)
    assert found.verdict == "fell"


def test_the_buenos_aires_guards_agree_with_di_tella_and_schargrodsky(shared):
    found = judged(
        shared,
        "buenos_aires.csv.gz",
        "car_thefts",
        (1994, 8, 1),
        treated=("protected=1",),
        nearby=("blocks_to_protected=1",),
    )
    assert (found.observed, found.verdict, found.is_rate) == (6.5, "fell", False)
    assert (found.observed - found.expected) / (37 * 5) == pytest.approx(-0.0775, abs=0.0224 / 2)
    # They too found no effect one block away.
    assert found.nearby.verdict == "unclear"
    assert found.controls == 876 - 37 - found.nearby.units


def test_the_seat_belt_law_agrees_with_harvey_and_durbin(shared):
    def law(count, *controls):
        return judged(shared, "seatbelts.csv", count, (1983, 2, 1), controls=controls)

    drivers, front = law("drivers", "rear_passengers"), law("front_passengers", "rear_passengers")
    assert drivers.verdict == front.verdict == "fell"
    assert drivers.ratio.lower < 0.77 < drivers.ratio.value < 0.85
    assert front.ratio.value < drivers.ratio.value
    assert law("rear_passengers").verdict == "unclear"
    assert law("drivers").smallest_detectable > drivers.smallest_detectable


def test_proposition_99_agrees_with_abadie_diamond_and_hainmueller(shared):
    found = judged(shared, "prop99.csv", "packs_per_capita", (1989, 1, 1), treated=("treated=1",))
    assert (found.method, found.verdict, found.treated_names) == (
        "synthetic",
        "fell",
        ("California",),
    )
    assert (found.observed - found.expected) / 12 == pytest.approx(-19.5, abs=0.1)
    assert (found.treated.seen - found.treated.path)[-1] == pytest.approx(-26.6, abs=0.1)
    assert found.wdd.standard_error is None


def test_in_minneapolis_a_spike_fools_the_wdd_and_not_us_and_a_real_cut_is_found(shared):
    city = placebos.load("Minneapolis")["cells"]

    def study(name):
        chosen = placebos.STUDIES[name]
        return placebos.summary(list(placebos.trials(city, chosen, 30, 5)), chosen.cut)

    spike, cut = study("spike"), study("cut")
    assert spike["fell"] <= 0.1 < 0.25 < spike["WDD fell"]
    assert cut["fell"] >= 0.7
    assert cut["held"] >= 0.85
