"""The change-point models in plain sentences, tables and JSON."""

from typing import Any

import numpy as np
import pandas as pd

from engine.draws import Interval
from engine.trend import ChangePoints
from engine.trend.process import Process
from incidentlab.charts.periods import names_of, period_phrase
from incidentlab.words.numbers import amount, bounds, chance, figure, ranged


def date_range(dates: np.ndarray) -> dict[str, str]:
    days = Interval.about_median(dates.astype(np.int64))
    return {key: str(np.datetime64(int(day), "D")) for key, day in bounds(days, "median").items()}


def _times(ratio: float) -> str:
    return (
        "over 1,000"
        if ratio > 1000
        else "under 0.001"
        if ratio < 0.001
        else f"{ratio:.2f}"
        if ratio < 2
        else figure(ratio)
    )


def describe_change(fit: ChangePoints) -> list[str]:
    """The answer first: a steady rate, a smooth trend or an abrupt break."""
    counts, broken = fit.counts, 1 - fit.p_changes(0)
    rate = "rate per person" if counts.population else "rate"
    if not counts.count.any():
        return ["There are no incidents in these periods, so there is no evidence of a change."]
    shares = (
        f"Probabilities: a steady rate {chance(fit.p_constant)}, a smooth trend "
        f"{chance(fit.p_changes(0) - fit.p_constant)}, an abrupt break {chance(broken)}."
    )
    if fit.p_constant >= 0.5:
        usual = counts.count.sum() / counts.observed.sum()
        return [
            f"No evidence of a change in the {rate}: incidents average {figure(usual)} per "
            f"{counts.period}.",
            shares,
        ]
    growth = fit.averaged("growth")
    rising = float((growth > 1).mean())
    overall = (
        f"The {rate} in the last tenth of the record, over that in the first, is "
        f"{ranged(Interval.about_median(growth), _times)}."
    )
    if broken >= 0.5:
        changes = max((1, 2), key=fit.p_changes)
        steps, dates = (fit.averaged(what, changes) for what in ("steps", "dates"))
        breaks = [_describe_break(steps[:, i], dates[:, i]) for i in range(changes)]
        return [
            f"The {rate} changed abruptly (probability {chance(broken)}): it "
            f"{'; then it '.join(breaks)}.",
            overall,
            shares,
        ]
    if 0.1 < rising < 0.9 and fit.p_constant > 0.25:
        return [
            f"The evidence of a change in the {rate} is weak, and its direction is unclear.",
            overall,
            shares,
        ]
    sure = max(rising, 1 - rising)
    verb = ("rose" if rising > 0.5 else "fell") if sure >= 0.9 else "drifted"
    said = (
        f"The {rate} {'probably ' if sure < 0.975 else ''}{verb} gradually, to "
        f"{_times(float(np.median(growth)))} times its early level"
    )
    return [
        f"{said} (probability of a {'rise' if rising > 0.5 else 'fall'}: {chance(sure)}), with no "
        "clear break.",
        overall,
        shares,
    ]


def _describe_break(steps: np.ndarray, dates: np.ndarray) -> str:
    when, up = date_range(dates), (steps > 1).mean()
    what = (
        f"{'rose' if up > 0.5 else 'fell'} to {_times(float(np.median(steps)))} times its level"
        if abs(up - 0.5) > 0.35
        else "changed course"
    )
    if when["lower"] == when["upper"]:
        return f"{what} from {when['median']}"
    return f"{what} around {when['median']} (95% range {when['lower']} to {when['upper']})"


def forecast_interval(fit: ChangePoints, model: Process | None, medians: bool) -> Interval:
    return (Interval.about_median if medians else Interval.about_mean)(fit.forecast(model))


def describe_forecast(
    fit: ChangePoints, medians: bool, model: Process | None = None, at_least: int | None = None
) -> str:
    when = period_phrase(names_of(fit.counts, fit.counts.coming(1))[0], fit.counts.period)
    said = (
        f"{'Median' if medians else 'Mean'} forecast for {when}: "
        f"{ranged(forecast_interval(fit, model, medians), amount, 0)}"
    )
    said += f", with the {fit.so_far:,.0f} seen so far." if fit.so_far else "."
    if at_least is not None:
        said += (
            f" The chance of {at_least:,} or more is "
            f"{chance((fit.forecast(model)[:, 0] >= at_least).mean())}."
        )
    return said


def models_table(fit: ChangePoints) -> pd.DataFrame:
    rows = [
        {
            "Model": model.title,
            "Probability": model.probability,
            "Log evidence": model.log_evidence,
            "Its error": model.evidence_error,
            "DIC": model.dic,
            "DIC is sound": model.dic_sound,
            "RSS": model.rss,
            "Effective draws": round(model.diagnostics.effective_draws),
            "R-hat": model.diagnostics.r_hat,
            "Back end": model.diagnostics.backend,
        }
        for model in sorted(fit.models, key=lambda m: -m.probability)
    ]
    return pd.DataFrame(rows).dropna(axis=1, how="all")


def parameters_table(model: Process) -> pd.DataFrame:
    rows = [
        (name, draws.mean(), *np.quantile(draws, (0.025, 0.5, 0.975)))
        for name, draws in model.named_draws().items()
    ]
    return pd.DataFrame(
        rows, columns=["Parameter (time in days)", "Mean", "Lower 95%", "Median", "Upper 95%"]
    )


def draws_table(fit: ChangePoints) -> pd.DataFrame:
    frames = [
        pd.DataFrame(
            {
                "rate": m.rate,
                "change_points": m.change_points,
                "draw": range(len(m.times)),
                **m.named_draws(),
            }
        )
        for m in fit.models
    ]
    return pd.concat(frames, ignore_index=True)


def changepoints_document(fit: ChangePoints) -> dict[str, Any]:
    def forecast(model: Process | None) -> dict[str, Any]:
        draws = fit.forecast(model)
        return {**bounds(Interval.about_mean(draws)), "median": np.median(draws, axis=0)}

    models = [
        {
            "rate": model.rate,
            "change_points": model.change_points,
            "log_evidence": model.log_evidence,
            "log_evidence_error": model.evidence_error,
            "probability": model.probability,
            "dic": model.dic,
            "dic_sound": model.dic_sound,
            "rss": model.rss,
            "parameters": {name: draws.mean() for name, draws in model.named_draws().items()},
            "dates": [date_range(dates) for dates in model.dates.T],
            "forecast": forecast(model),
            "diagnostics": vars(model.diagnostics),
        }
        for model in fit.models
    ]
    return {
        "finding": describe_change(fit)[0],
        "models": models,
        "p_count": {str(changes): fit.p_changes(changes) for changes in range(3)},
        "p_constant": fit.p_constant,
        "p_increase": (fit.averaged("growth") > 1 + 1e-9).mean(),
        "growth_ratio": bounds(Interval.about_median(fit.averaged("growth")), "median"),
        "forecast": {"periods": fit.coming, **forecast(None)},
        "period": fit.counts.period,
        "binned": fit.binned,
        "dispersion": fit.noise.dispersion,
        "backend": fit.models[0].diagnostics.backend,
    }
