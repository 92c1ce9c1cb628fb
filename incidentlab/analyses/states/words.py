"""State risk in plain sentences, tables and JSON."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from engine import InputError
from engine.datasets.states import state_code, state_names
from engine.draws import Interval
from engine.risk import National, Site, StateModels, StateRisk
from engine.risk.states import MODELS
from incidentlab.analyses.size_words import BASE_RATE
from incidentlab.words.numbers import amount, columns, figure, likely, odds

HINTS = {
    "Chance": "The chance of at least one incident.",
    "AIC": "Misfit plus a charge for each parameter. Lower is better.",
    "Held-out gain": "Log score per incident in years left out of the fit, over population alone.",
    "Wald p without it": "A small value means that the model is worse without this term.",
    "MAE, all states": "Mean absolute error of the yearly average.",
    "MAAPE, all states": "Mean arctangent percentage error, from 0 to 1.57. It copes with zeros.",
}


@dataclass(frozen=True, eq=False)
class Outlook:
    """The state models with the national forecast that they share out, and the model in use."""

    fit: StateModels
    national: National
    model: str

    def __post_init__(self) -> None:
        if self.model not in self.fit.models:
            raise InputError(
                "The zero-inflated model cannot be used, because "
                f"{self.fit.zero_inflated.problem}. Choose fewer or other covariates for its two "
                "parts, or another model."
            )

    def risk(self, thinning: float = 1.0, model: str | None = None) -> StateRisk:
        return StateRisk.of(self.national, self.fit.models[model or self.model], thinning)

    def row(self, state: str) -> int:
        if (code := state_code(state)) not in self.fit.regions:
            raise InputError(
                f'There is no estimate for "{state}". Choose from: {", ".join(self.fit.regions)}.'
            )
        return self.fit.regions.index(code)

    @property
    def when(self) -> str:
        year, years = self.national.year, self.national.years
        return f"in {year}" if years == 1 else f"from {year} to {year + years - 1}"


def in_sentence(model: str) -> str:
    return MODELS[model][0].lower() + MODELS[model][1:]


def odds_range(low: float, high: float) -> str:
    return " to ".join(dict.fromkeys((odds(low), odds(high, low))))


def describe_state(outlook: Outlook, state: str) -> list[str]:
    row = outlook.row(state)
    risk = outlook.risk()
    national = outlook.national
    total = Interval.about_mean(national.total)
    return [
        f"The chance of at least one incident in {state_names()[outlook.fit.regions[row]]} "
        f"{outlook.when} is {likely(risk.chance, row)}.",
        f"It can expect {figure(risk.expected.value[row])} of the nation's "
        f"{figure(national.mean)} incidents (the nation will likely have "
        f"{amount(float(total.lower))} to {amount(float(total.upper))}). {_in_short(outlook.fit)}",
    ]


def _in_short(fit: StateModels) -> str:
    if _beating_population(fit) or fit.models["pooled"].aic < fit.models["population"].aic:
        return "States differ by more than their populations."
    return "Nothing clearly explains the differences among states better than population."


def _beating_population(fit: StateModels) -> list[str] | None:
    """The models that clearly do so on held-out years; None if no year could be held out."""
    gains = {name: fit.held_out_gain(name) for name in fit.models if name != "population"}
    if not any(gains.values()):
        return None
    return [name for name, gain in gains.items() if gain and gain[0] > max(2 * gain[1], 1e-3)]


def describe_basis(outlook: Outlook) -> str:
    return (
        f"The national count comes from {outlook.national.basis}, and is shared out by the "
        f'{in_sentence(outlook.model)} model. "Likely" ranges are 95% intervals.'
    )


def supported(fit: StateModels) -> str:
    return min(fit.models, key=lambda name: fit.models[name].aic)


def describe_support(fit: StateModels) -> str:
    best = supported(fit)
    others = ", ".join(
        f"{in_sentence(name)} {m.aic:,.1f}" for name, m in fit.models.items() if name != best
    )
    said = (
        f"The data favour the {in_sentence(best)} model (AIC {fit.models[best].aic:,.1f}; "
        f"{others}; lower is better)."
    )
    if best == "zip" and "year" in fit.zero_inflated.count:
        said += (
            " Part of its lead may be its year term, as the others hold the nation's rate steady."
        )
    if (better := _beating_population(fit)) is None:
        return said
    if better:
        names = ", ".join(map(in_sentence, better))
        return f"{said} On held-out years, population alone is clearly beaten by: {names}."
    return f"{said} On held-out years, no model clearly beats population alone."


def describe_site(outlook: Outlook, state: str, place_share: float, site: Site) -> list[str]:
    row, said = outlook.row(state), []
    when = "a year" if outlook.national.years == 1 else f"over {outlook.national.years} years"
    for way, share in site.shares.items():
        chances = {
            model: outlook.risk(place_share * share, model).chance for model in outlook.fit.models
        }
        across = [each.value[row] for each in chances.values()]
        own = chances[outlook.model]
        said.append(
            f"Shared {way}: about {odds(own.value[row])} {when} (likely "
            f"{odds_range(own.lower[row], own.upper[row])}). Across the models: "
            f"{odds_range(min(across), max(across))}."
        )
    return [*said, BASE_RATE]


def states_table(outlook: Outlook) -> pd.DataFrame:
    fit, risk = outlook.fit, outlook.risk()
    table = {
        "State": [state_names()[code] for code in fit.regions],
        "Chance": risk.chance.value,
        "Expected": risk.expected.value,
        "Per 10 million": risk.expected.value / fit.population * 1e7,
        **columns(risk.chance, "Chance"),
        **columns(risk.expected, "Expected"),
    }
    return pd.DataFrame(table).sort_values("Expected", ascending=False)


def places_table(outlook: Outlook, state: str, places: dict[str, float]) -> pd.DataFrame:
    row, rows = outlook.row(state), []
    for place, share in places.items():
        own = outlook.risk(share).chance
        across = [outlook.risk(share, model).chance.value[row] for model in outlook.fit.models]
        rows.append(
            (place, share, own.value[row], own.lower[row], own.upper[row], min(across), max(across))
        )
    ends = ("lower 95%", "upper 95%", "lowest model", "highest model")
    names = ["Kind of place", "Share of incidents", "Chance", *(f"Chance, {end}" for end in ends)]
    return pd.DataFrame(rows, columns=names)


def models_table(fit: StateModels) -> pd.DataFrame:
    rows = []
    for name, model in fit.models.items():
        gain, error = fit.held_out_gain(name) or (np.nan, np.nan)
        row = {
            "Model": MODELS[name],
            "Log likelihood": model.log_likelihood,
            "AIC": model.aic,
            "Held-out gain": gain,
            "Its error": error,
        }
        for group, (mae, maape) in fit.errors(name).items():
            row |= {f"MAE, {group.lower()}": mae, f"MAAPE, {group.lower()}": maape}
        rows.append(row)
    return pd.DataFrame(rows)


def validation_table(fit: StateModels) -> pd.DataFrame:
    table: dict[str, Any] = {"State": fit.regions, "Observed a year": fit.observed}
    for name, model in fit.models.items():
        labels = (MODELS[name], f"{MODELS[name]}, 5%", f"{MODELS[name]}, 95%")
        table |= zip(labels, vars(model.simulated).values(), strict=True)
    return pd.DataFrame(table)


def coefficients_table(fit: StateModels) -> pd.DataFrame:
    model = fit.zero_inflated
    terms = [
        (part, name)
        for part, names in (("Zero", model.zero), ("Count", model.count))
        for name in ("intercept", *names)
    ]
    scale = np.array([1e6 if name == "population" else 1 for _, name in terms])
    return pd.DataFrame(
        {
            "Part": [part for part, _ in terms],
            "Term": [
                "population (millions)" if name == "population" else name for _, name in terms
            ],
            "Estimate": model.coefficients * scale,
            "Standard error": model.errors * scale,
            "Wald p without it": model.wald_p,
        }
    )


def states_document(outlook: Outlook) -> dict[str, Any]:
    fit, risk, national = outlook.fit, outlook.risk(), outlook.national
    total = Interval.about_mean(national.total)
    states = {
        code: {
            "expected": risk.expected.value[i],
            "p_at_least_one": risk.chance.value[i],
            "expected_interval": [risk.expected.lower[i], risk.expected.upper[i]],
            "p_interval": [risk.chance.lower[i], risk.chance.upper[i]],
            "population": fit.population[i],
        }
        for i, code in enumerate(fit.regions)
    }
    return {
        "model": outlook.model,
        "year": national.year,
        "years": national.years,
        "national": {
            "expected": national.mean,
            "lower": total.lower,
            "upper": total.upper,
            "basis": national.basis,
        },
        "states": states,
        "log_likelihood": fit.models[outlook.model].log_likelihood,
        "aic": {name: model.aic for name, model in fit.models.items()},
        "held_out_gain": {name: fit.held_out_gain(name) for name in fit.models},
        "supported": supported(fit),
        "coefficients": coefficients_table(fit).to_dict("records") if "zip" in fit.models else None,
    }
