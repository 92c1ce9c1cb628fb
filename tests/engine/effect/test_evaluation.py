"""From a file to a verdict: who is compared, what a gap does, and what is refused."""

from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from io import BytesIO

import numpy as np
import pandas as pd
import pytest
import shapely

from engine import InputError
from engine.effect import Design, evaluate, gather_units, plan_evaluation
from engine.effect.design import read_day
from engine.geography import Features
from engine.samples import open_sample
from engine.samples.intervention import CUT, START, TREATED
from tests.tables import read_text

JULY = date(2023, 7, 1)
FIRST_THREE = Design(JULY, treated=("beat=0", "beat=1", "beat=2"))


def table(seed=0, beats=40, level=30):
    """Four years of monthly counts with a season, in which nothing was done."""
    rng = np.random.default_rng(seed)
    months = pd.date_range("2020-01-01", periods=48, freq="MS")
    mean = level * rng.gamma(8, 1 / 8, (beats, 1)) * np.exp(0.3 * np.sin(np.arange(48) * np.pi / 6))
    index = pd.MultiIndex.from_product([range(beats), months], names=["beat", "month"])
    return pd.DataFrame({"count": rng.poisson(mean).ravel()}, index).reset_index()


def units_of(frame, design=FIRST_THREE):
    prefer = ("units",) if "count" in frame else ()
    return gather_units(read_text(frame.to_csv(index=False), prefer=prefer), design)


def treated_after(frame):
    return (frame["beat"] < 3) & (frame["month"] >= str(JULY))


@cache
def city():
    return pd.read_csv(BytesIO(open_sample("intervention").content), parse_dates=["Occurred"])


@cache
def city_reading():
    return read_text(open_sample("intervention").content)


def test_the_samples_known_cut_is_found_in_its_four_beats():
    found = evaluate(gather_units(city_reading(), Design(START, treated=(TREATED,))))
    rows = city()[(city()["Programme"] != "Usual") & (city()["Occurred"] >= str(START))]
    assert (found.observed, found.verdict, found.treated.units) == (len(rows), "fell", 4)
    assert found.ratio.lower < 1 - CUT < found.ratio.upper
    assert found.nearby.verdict == "unclear"
    assert np.nansum(found.treated.path[found.start :]) == pytest.approx(found.expected)


def test_incidents_pushed_over_a_polygons_edge_are_displacement_and_never_controls():
    frame, box = city().query("Programme == 'Usual'").copy(), (-98.012, 38.992, -97.99, 39.008)
    inside = frame["Longitude"].between(*box[::2]) & frame["Latitude"].between(*box[1::2])
    after = frame["Occurred"] >= str(START)
    moved = inside & after & (np.arange(len(frame)) % 2 == 0)
    frame.loc[moved, "Latitude"] = box[3] + 0.001
    polygons = Features("box", (shapely.box(*box).wkb,), {})
    found = evaluate(units_of(frame, Design(START, polygons=polygons)))
    assert found.observed == (inside & after & ~moved).sum()
    assert (found.verdict, found.nearby.verdict) == ("fell", "rose")
    assert found.together.verdict == "unclear"


@pytest.mark.parametrize("lapse", ["rows", "coordinates"])
def test_a_lapse_in_the_treated_areas_records_is_no_success(lapse):
    frame = city().query("Programme == 'Usual'").drop(columns="Programme")
    frame["Programme"] = np.where(frame["Beat"] // 100 == 1, "Extra patrols", "Usual")
    weeks = frame["Occurred"].between(str(START + timedelta(21)), str(START + timedelta(120)))
    lost = weeks & (frame["Programme"] != "Usual")
    if lapse == "rows":
        frame = frame[~lost]
    else:
        frame.loc[lost & (np.arange(len(frame)) % 4 > 0), ["Latitude", "Longitude"]] = np.nan
    found = evaluate(units_of(frame, Design(START, treated=(TREATED,), cell=900)))
    assert found.before_after.after < 0.8 * found.before_after.before
    assert found.verdict == "unclear"
    assert found.observed_share < 0.7


@pytest.mark.parametrize("lapse", ["absent", "blank", "zero"])
def test_months_that_a_table_lacks_are_no_success(lapse):
    frame = table().astype({"count": "Int64"})
    lost = treated_after(frame) & (frame["month"] < "2023-10")
    frame.loc[lost, "count"] = 0 if lapse == "zero" else pd.NA
    units = units_of(frame[~lost] if lapse == "absent" else frame)
    found = evaluate(units)
    assert (found.verdict, found.observed_share) == ("unclear", pytest.approx(0.5))
    assert units.notes
    if lapse == "zero":
        assert (
            evaluate(units_of(frame, replace(FIRST_THREE, zeros_are_real=True))).verdict == "fell"
        )


def test_a_table_that_omits_its_zeros_gives_the_same_answer():
    frame = table(level=2)
    whole, sparse = evaluate(units_of(frame)), evaluate(units_of(frame[frame["count"] > 0]))
    assert (sparse.observed, sparse.expected) == pytest.approx((whole.observed, whole.expected))


def test_a_flag_set_only_after_the_start_marks_whole_units():
    frame = table()
    flagged = frame.assign(on=treated_after(frame).astype(int))
    by_flag = evaluate(units_of(flagged, Design(JULY, by="beat", treated=("on=1",))))
    assert by_flag.expected == pytest.approx(evaluate(units_of(frame)).expected)
    late = city().assign(On=(city()["Programme"] != "Usual") & (city()["Occurred"] >= str(START)))
    assert units_of(late, Design(START, by="Beat", treated=("On=True",))).treated.sum() == 4


@pytest.mark.parametrize("beats", [5, 40, 150])
def test_a_rates_answer_does_not_depend_on_its_scale(beats):
    frame = table(beats=beats).astype({"count": float})
    frame.loc[treated_after(frame), "count"] *= 0.6
    small, large = (
        evaluate(units_of(frame.assign(count=(frame["count"] * scale).round(6))))
        for scale in (0.137137, 137.137)
    )
    assert small.is_rate
    assert small.verdict == "fell"
    assert small.ratio.lower < 0.6 < small.ratio.upper
    assert (small.ratio.lower, small.ratio.upper) == pytest.approx(
        (large.ratio.lower, large.ratio.upper), rel=1e-3
    )


def test_a_fall_that_began_long_before_the_start_gets_no_answer():
    frame = table(level=200)
    age = (frame["month"] - frame["month"].min()).dt.days / 365
    frame["count"] = (frame["count"] * np.exp(-0.25 * age**1.5 * (frame["beat"] < 3))).round()
    found = evaluate(units_of(frame))
    assert found.treated.checked.poor_fit
    assert found.verdict == "unclear"


def test_the_wdd_with_named_controls_is_wheeler_and_ratcliffes_sum():
    frame = table()
    found = evaluate(units_of(frame, Design(JULY, by="beat", treated=("0",), controls=("7",))))
    year = frame[frame["month"] >= "2023"]
    halves = year.groupby(["beat", year["month"] >= str(JULY)])["count"].sum()
    (before, after), (control_before, control_after) = halves[0], halves[7]
    assert found.wdd.estimate == (after - before) - (control_after - control_before)
    assert found.wdd.standard_error**2 == pytest.approx(halves[0].sum() + halves[7].sum())
    assert found.control_names == ("7",)


def test_the_end_closes_the_window_and_a_straddling_month_is_left_out():
    frame = table()
    design = replace(FIRST_THREE, start=date(2023, 7, 15), end=read_day("2023-10", last=True))
    rows = (frame["beat"] < 3) & frame["month"].between("2023-08", "2023-10")
    assert evaluate(units_of(frame, design)).observed == frame.loc[rows, "count"].sum()
    ten_days = Design(START, START + timedelta(9), "Beat", ("101",))
    rows = city().query("Beat == 101")["Occurred"].dt.date.between(START, ten_days.end)
    assert evaluate(gather_units(city_reading(), ten_days)).observed == rows.sum()


def test_the_planned_fall_is_then_found_about_four_times_in_five():
    rng, found = np.random.default_rng(0), []
    whole = units_of(table())
    outlook = plan_evaluation(replace(whole, value=rng.poisson(30, whole.value.shape) * 1.0))
    fall = outlook.detectable[0, outlook.lengths.index(6)]
    cut = np.ix_(whole.treated, range(whole.start, whole.periods))
    for _ in range(40):
        value = rng.poisson(30, whole.value.shape) * 1.0
        value[cut] = rng.binomial(value[cut].astype(int), 1 - fall)
        found.append(evaluate(replace(whole, value=value)).verdict == "fell")
    assert 0.65 <= np.mean(found) <= 0.95
    assert (np.diff(outlook.detectable[:, 3]) < 0).all()


@pytest.mark.parametrize(
    ("change", "cause", "remedy"),
    [
        ({"treated": ()}, "No treated unit", "Say what was treated"),
        ({"treated": ("beat=99",)}, "No treated unit", "Try one of its values"),
        ({"treated": ("beat>=0",)}, "Everything is treated", "Treat fewer"),
        ({"start": date(2019, 1, 1)}, "no time before", "export earlier"),
        ({"start": date(2020, 2, 1)}, "too little time before", "export earlier"),
        ({"start": date(2024, 1, 1)}, "no time after", "plan the evaluation"),
    ],
)
def test_a_design_that_cannot_be_judged_gets_its_remedy(change, cause, remedy):
    with pytest.raises(InputError, match=f"{cause}.*{remedy}"):
        units_of(table(), replace(FIRST_THREE, **change))


def test_treated_units_that_vanish_at_the_start_are_refused():
    frame = table()
    frame.loc[treated_after(frame), "beat"] += 100
    with pytest.raises(InputError, match="gap or a renaming"):
        units_of(frame)
