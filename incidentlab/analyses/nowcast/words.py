"""The nowcast in plain sentences, tables and JSON."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from engine import InputError
from engine.nowcast import News, Nowcast, Selection, Treatment, VintageBacktest
from engine.nowcast.backtest import FACTOR
from engine.nowcast.residuals import TESTS
from incidentlab.words.dates import month_name
from incidentlab.words.numbers import bounds, columns, figure, plural

_SWITCHES = {"yes": True, "no": False}

HINTS = {
    "Loading": "How strongly the series follows the common factor.",
    "Share explained": "The share of the series' variance that the factor explains.",
    "MAE": "Mean absolute error, in the target's units.",
    "HLN p": "Harvey-Leybourne-Newbold test. Under 0.05, it really differs from the factor model.",
    "PT p": "Pesaran-Timmermann test. Under 0.05, it calls ups and downs better than chance.",
}


def precise(value: float) -> str:
    return figure(value, 3)


def parse_treatments(texts: list[str]) -> dict[str, Treatment]:
    """From texts such as "Checks:lag=7,delay=1,seasonal=yes"."""
    treatments: dict[str, Treatment] = {}
    for text in texts:
        name, _, choices = text.rpartition(":")
        try:
            pairs = dict(choice.replace(" ", "").split("=") for choice in choices.split(","))
            values: dict = {
                key: int(value) if key in ("lag", "delay") else _SWITCHES[value]
                for key, value in pairs.items()
            }
            treatments[name] = replace(treatments.get(name, Treatment()), **values)
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(
                f'Write "{text}" as SERIES:lag=N,delay=N,yearly=yes,seasonal=no,detrend=no,'
                "unfinished=no, with any of those parts."
            ) from error
    return treatments


def _last_months(fit: Nowcast) -> dict[str, str]:
    """The last month of each series that the estimate used, the target first."""
    panel = fit.panel
    return {
        name: month_name(panel.months[np.isfinite(values)][-1] - panel.treatments[name].lag)
        for name, values in zip(panel.names, panel.values.T, strict=True)
    }


def describe_nowcast(fit: Nowcast) -> list[str]:
    target, now = fit.panel.names[0], len(fit.known) - 1
    month, year = month_name(fit.known.months[now]), fit.known.months[now].item().year
    value, lower, upper = (precise(part[now]) for part in vars(fit.target).values())
    first = (
        f'"{target}" is already published for {month}, at {value}.'
        if fit.published[now]
        else f'"{target}" for {month} will probably come in at about {value}, and very likely '
        f"{lower} to {upper}."
    )
    totals = " and ".join(
        f"about {precise(float(fit.years[each].value))} for {each}"
        for each in (year, year - 1)
        if each in fit.years
    )
    return [
        first,
        f"The official figures end in {_last_months(fit)[target]}."
        + (f" Whole years should come to {totals}." if totals else ""),
    ]


def describe_sources(fit: Nowcast) -> str:
    _, *faster = _last_months(fit).items()
    sources = ", ".join(f"{name} (to {month})" for name, month in faster)
    return f"The range is a 95% interval. It rests on the official figures and on: {sources}."


def estimates_table(fit: Nowcast) -> pd.DataFrame:
    table = pd.DataFrame(
        {
            "Month": fit.panel.months.astype(str),
            "Published": fit.published,
            **columns(fit.target, "Value"),
        }
    )
    return table[fit.published | fit.estimated]


def years_table(fit: Nowcast) -> pd.DataFrame:
    return pd.DataFrame(
        [{"Year": str(year), **columns(total, "Sum")} for year, total in fit.years.items()]
    )


def loadings_table(fit: Nowcast) -> pd.DataFrame:
    treatments = fit.panel.treatments.values()
    return pd.DataFrame(
        {
            "Series": fit.panel.names,
            "Loading": fit.fit.loadings,
            "Standard error": fit.loading_errors,
            "Share explained": fit.explained,
            "Season removed": [t.seasonal for t in treatments],
            "Detrended": [t.detrend for t in treatments],
            "Lag": [t.lag for t in treatments],
            "Delay": [
                f"{t.delay} to {(t.delay or 0) + 11} months"
                if t.yearly
                else plural(t.delay or 0, "month")
                for t in treatments
            ],
        }
    )


def describe_factor(fit: Nowcast) -> str:
    return (
        f"The factor explains {fit.explained[0]:.0%} of the target's variance in its published "
        f"months. With the estimated months too, as the paper counts it, R² is {fit.r_squared:.0%}."
    )


def tests_table(fit: Nowcast) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Residuals of": ["The factor", *fit.panel.names],
            **dict(zip(TESTS, fit.tests.T.round(3), strict=True)),
        }
    )


def selection_table(selection: Selection) -> pd.DataFrame:
    return (
        pd.DataFrame(
            [vars(trial).values() for trial in selection.trials],
            columns=["Indicator", "Lag", "p-value", "Kept"],
        )
        .astype({"p-value": float})
        .round(4)
    )


def describe_news(news: News) -> str:
    since, month = (month_name(np.datetime64(each)) for each in (news.since, news.month))
    said = (
        f"Since {since}, the estimate for {month} moved from {precise(news.before)} to "
        f"{precise(news.after)}."
    )
    if not len(news.effect):
        return f"{said} No new value was published in between."
    top = int(np.abs(news.effect).argmax())
    return (
        f"{said} Of the new values, {news.series[top]} for {month_name(news.months[top])} moved "
        f"it most ({figure(news.effect[top])}). Refitting the model accounts for "
        f"{figure(news.refitting)}."
    )


def news_table(news: News) -> pd.DataFrame:
    effect = np.r_[news.effect, news.refitting]
    return pd.DataFrame(
        {
            "Series": [*news.series, "Refitting"],
            "Month": [*news.months.astype(str), ""],
            "Surprise (standard deviations)": np.r_[news.surprise, np.nan],
            "Effect": effect,
            "Share of the revision": effect / (effect.sum() or np.nan),
        }
    )


def accuracy_table(test: VintageBacktest) -> pd.DataFrame:
    rows = [
        (
            model,
            pd.Series(test.errors(model)).mean(),
            test.p_equal_accuracy(model),
            test.p_direction(model),
            len(set(test.as_of[np.isnan(test.errors(model))])),
        )
        for model in test.estimates
    ]
    return pd.DataFrame(
        rows, columns=["Model", "MAE", "HLN p", "PT p", "Vintages failed"]
    ).sort_values("MAE")


def describe_accuracy(test: VintageBacktest) -> str:
    table = accuracy_table(test).dropna(subset="MAE").set_index("Model")
    if FACTOR not in table.index or len(table) < 2:
        return "Too few models could be fitted to the past vintages to compare them."
    ours, rival = table.loc[FACTOR, "MAE"], table.drop(FACTOR).iloc[0]
    verdict = "beat" if ours < rival["MAE"] else "was beaten by"
    if np.isnan(rival["HLN p"]):
        clear = "These vintages share too many months to say if that is chance: test more years."
    elif rival["HLN p"] < 0.05:
        clear = "The gap is more than chance would explain."
    else:
        clear = "The gap is too small, or the test too short, to rule out chance."
    return (
        f"Over {len(set(test.as_of))} past vintages the factor model {verdict} the best "
        f"benchmark, {rival.name}: a mean absolute error of {precise(ours)} against "
        f"{precise(rival['MAE'])}. {clear}"
    )


def nowcast_document(fit: Nowcast) -> dict[str, Any]:
    panel = fit.panel
    parts = bounds(fit.target)
    as_of = fit.known.months[-1]
    estimates = [
        {
            "month": month,
            **{key: part[row] for key, part in parts.items()},
            "kind": ("backcast", "nowcast", "forecast")[int(month >= as_of) + int(month > as_of)],
        }
        for row, month in enumerate(panel.months)
        if fit.estimated[row]
    ]
    return {
        "target": panel.names[0],
        "as_of": as_of,
        "estimates": estimates,
        "years": {year: bounds(total) for year, total in fit.years.items()},
        "loadings": dict(zip(panel.names, fit.fit.loadings, strict=True)),
        "loading_errors": dict(zip(panel.names, fit.loading_errors, strict=True)),
        "r_squared": fit.r_squared,
        "r_squared_published": fit.explained[0],
        "log_likelihood": fit.fit.log_likelihood,
        "preparation": {name: vars(treatment) for name, treatment in panel.treatments.items()},
        "residual_tests": tests_table(fit).to_dict("records"),
    }
