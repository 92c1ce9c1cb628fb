"""Three ways to share the nation's incidents among states, fitted and tested."""

import re
from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray, Progress, silent
from engine.datasets import RegionPanel
from engine.draws import Interval
from engine.errors import InputError
from engine.risk.held_out import held_out_scores
from engine.risk.pooled import fit_pooled, poisson_log_likelihood
from engine.risk.record import StateRecord, as_shares, in_year
from engine.risk.zero_inflated import ZeroInflated, share_out

MODELS = {"pooled": "Pooled", "population": "Population", "zip": "Zero-inflated Poisson"}
DRAWS, SIMULATIONS = 300, 1000
_PAPER_COVARIATE = re.compile(r"(?i)gva|archive|unemploy")


@dataclass(frozen=True)
class StateSettings:
    """The covariates of the zero-inflated model's two parts. By default, the paper's."""

    zero: tuple[str, ...] | None = None
    count: tuple[str, ...] | None = None

    def resolved(self, panel: RegionPanel) -> tuple[tuple[str, ...], tuple[str, ...]]:
        usual = tuple(filter(_PAPER_COVARIATE.search, panel.covariates))
        usual = usual or tuple(panel.covariates)[:3] or ("population",)
        zero = ("population",) if self.zero is None else self.zero
        if len(panel.years) > 2:
            usual += ("year",)
        count = usual if self.count is None else self.count
        zero, count = (tuple(dict.fromkeys(map(panel.named, part))) for part in (zero, count))
        return zero, count


@dataclass(frozen=True, eq=False)
class Sharing:
    """One model. `shares` sum to 1 over the states, and `share_draws` (draws, states) vary them.

    `simulated` is each state's yearly average over the data, with a 90% interval. `held_out` holds
    the log of the share given to each held-out state and year, in the order of `held_out_counts`.
    """

    shares: FloatArray
    share_draws: FloatArray
    log_likelihood: float
    parameters: int
    simulated: Interval
    held_out: FloatArray | None

    @property
    def aic(self) -> float:
        return 2 * self.parameters - 2 * self.log_likelihood


@dataclass(frozen=True, eq=False)
class StateModels:
    """`models` lacks "zip" if `zero_inflated` has a problem. `observed` is a yearly average."""

    TITLE = "State risk"
    VERSION = 1

    regions: tuple[str, ...]
    population: FloatArray
    observed: FloatArray
    models: dict[str, Sharing]
    zero_inflated: ZeroInflated
    held_out_counts: FloatArray
    warnings: tuple[str, ...]

    def errors(self, model: str) -> dict[str, tuple[float, float]]:
        """MAE and MAAPE (Table 4.4) for all states, the five most populous, and the rest."""
        miss = np.abs(self.models[model].simulated.value - self.observed)
        angle = np.arctan2(miss, self.observed)
        order = np.argsort(-self.population)
        groups = {"All states": order, "The five most populous": order[:5], "The rest": order[5:]}
        known = {name: rows[np.isfinite(miss[rows])] for name, rows in groups.items()}
        return {
            name: (float(miss[rows].mean()), float(angle[rows].mean()))
            for name, rows in known.items()
            if len(rows)
        }

    def held_out_gain(self, model: str) -> tuple[float, float] | None:
        """The log score per held-out incident over the population model's, with its error."""
        ours = self.models[model].held_out
        base = self.models["population"].held_out
        counts = self.held_out_counts
        if ours is None or base is None or counts.sum() < 2:
            return None
        gain = np.average(ours - base, weights=counts)
        return float(gain), float(
            np.sqrt(counts @ (ours - base - gain) ** 2 / (counts.sum() - 1) / counts.sum())
        )


def fit_states(
    panel: RegionPanel,
    settings: StateSettings | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> StateModels:
    """Shares are for the year after the data, from the latest populations and covariates."""
    parts = (settings or StateSettings()).resolved(panel)
    data = StateRecord(panel)
    rng = np.random.default_rng(seed)
    if not data.count.any():
        raise InputError("There are no incidents to share among the states. Loosen the filters.")
    progress(0.1, "Fitting the state models")
    exposure = data.people * data.time
    people = data.people[:, -1]
    every = np.ones(len(data.years), bool)
    pooled = fit_pooled(data.count, exposure)
    reported = data.zero_inflated(parts, data.variables, every)
    held_out, held_counts = held_out_scores(data, None if reported.problem else parts, progress)

    def sharing(
        name: str, draws: FloatArray, shares: FloatArray, past: FloatArray, fit: float, size: int
    ) -> Sharing:
        past = as_shares((past * data.known).T)
        totals = sum(
            share_out(np.full(SIMULATIONS, n), s, rng)
            for n, s in zip(data.count.sum(axis=0), past, strict=True)
        )
        years = np.where(data.known.any(axis=1), data.time.sum(axis=1), np.nan)
        simulated = Interval(
            data.count.sum(axis=0) @ past / years,
            *np.quantile(totals, (0.05, 0.95), axis=0) / years,
        )
        return Sharing(
            as_shares(shares), as_shares(draws), fit, size, simulated, held_out.get(name)
        )

    relative = pooled.shape / pooled.rate
    steady = poisson_log_likelihood(data.count, exposure * data.count.sum() / exposure.sum())
    models = {
        "pooled": sharing(
            "pooled", people * rng.gamma(pooled.shape, 1 / pooled.rate, (DRAWS, len(people))),
            people * relative, data.people * relative[:, None], pooled.log_likelihood, 2,
        ),
        "population": sharing("population", people[None], people, data.people, steady, 1),
    }  # fmt: skip
    warnings = []
    if missing := sorted(set(panel.regions) - set(data.regions)):
        warnings.append(f"With no population, these states have no estimate: {', '.join(missing)}.")
    used = [name for name in (*parts[0], *parts[1]) if name in panel.covariates]
    if blanks := sum(int(np.isnan(panel.covariates[name]).sum()) for name in set(used)):
        warnings.append(
            f"Blank covariates took the state's last value, or else the year's mean: {blanks:,}."
        )
    if reported.problem:
        warnings.append(f"The zero-inflated model is not shown, because {reported.problem}.")
    else:
        ahead, latest, cautions = _zero_inflated_ahead(data, parts, used, reported)
        warnings += cautions
        scale = ahead.errors
        drawn = ahead.coefficients + scale * rng.multivariate_normal(
            0 * scale, ahead.covariance / np.outer(scale, scale), DRAWS, check_valid="ignore"
        )
        past = np.column_stack(
            [reported.shares(in_year(data.variables, i)) for i in range(len(data.years))]
        )
        draws = np.array([ahead.shares(latest, each) for each in drawn])
        models["zip"] = sharing(
            "zip", draws, ahead.shares(latest), past, reported.log_likelihood, len(scale)
        )
    observed = data.count.sum(axis=1) / np.where(
        data.known.any(axis=1), data.time.sum(axis=1), np.nan
    )
    return StateModels(
        data.regions, people, observed, models, reported, held_counts, tuple(warnings)
    )


def _zero_inflated_ahead(
    data: StateRecord, parts: tuple, used: list[str], reported: ZeroInflated
) -> tuple[ZeroInflated, dict[str, FloatArray], list[str]]:
    """The fit on the previous year's covariates, the values to forecast from, and warnings."""
    warnings = []
    ahead = (
        data.zero_inflated(parts, data.lagged, data.follows)
        if used and data.follows.any()
        else reported
    )
    if ahead.problem:
        ahead = reported
        warnings.append(
            "The zero-inflated model could not be fitted on the previous year's covariates. "
            "Its forecast applies the same-year coefficients to the latest ones, and may be "
            "too sharp."
        )
    latest = in_year(data.variables, -1) | {
        "year": np.full(len(data.regions), data.years[-1] + 1.0)
    }
    for name in dict.fromkeys(used) if len(data.years) > 2 else ():
        before = data.variables[name][:, :-1].mean(axis=0)
        if abs(latest[name].mean() - before.mean()) > np.ptp(before):
            warnings.append(
                f'The latest "{name}" is far from earlier years\', which makes the '
                "zero-inflated forecast a guess."
            )
    return ahead, latest, warnings
