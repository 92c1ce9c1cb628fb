"""Three ways to share the nation's incidents among states, fitted and tested."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, FloatArray, Progress, silent
from engine.datasets import RegionPanel
from engine.draws import Interval
from engine.errors import InputError
from engine.risk.pooled import fit_pooled, poisson_log_likelihood
from engine.risk.zero_inflated import STARTS, ZeroInflated, fit_zero_inflated, share_out

MODELS = {"pooled": "Pooled", "population": "Population", "zip": "Zero-inflated Poisson"}
DRAWS, SIMULATIONS, HELD_OUT_YEARS = 300, 1000, 8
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


def _filled(values: FloatArray) -> FloatArray:
    """A blank takes the state's last earlier value, or else the mean of that year or of all."""
    frame = pd.DataFrame(values).ffill(axis=1)
    return frame.fillna(frame.mean()).fillna(frame.mean().mean()).fillna(0).to_numpy()


class _Data:
    """A panel without states of unknown population, with blanks filled or given no exposure."""

    def __init__(self, panel: RegionPanel) -> None:
        people = (
            pd.DataFrame(np.where(panel.population > 0, panel.population, np.nan))
            .ffill(axis=1)
            .bfill(axis=1)
            .to_numpy()
        )
        kept = np.isfinite(people[:, 0])
        if kept.sum() < 2:
            raise InputError("A state map needs at least two states with a population above zero.")
        self.regions = tuple(np.array(panel.regions)[kept].tolist())
        self.years = panel.years
        self.known = (np.isfinite(panel.count) & (panel.population > 0))[kept]
        self.count = np.where(self.known, panel.count[kept], 0)
        self.time = self.known * panel.observed
        self.variables = {
            name: _filled(values[kept])
            for name, values in replace(panel, population=people).variables.items()
        }
        self.people = self.variables["population"]
        self.lagged = self.variables | {
            name: np.roll(self.variables[name], 1, axis=1) for name in panel.covariates
        }
        self.follows = (
            np.r_[False, np.diff(panel.years) == 1]
            if panel.covariates
            else np.ones(len(panel.years), bool)
        )

    def zero_inflated(
        self, parts: tuple, variables: dict[str, FloatArray], years: BoolArray, starts: int = STARTS
    ) -> ZeroInflated:
        cells = self.known & years
        return fit_zero_inflated(
            self.count[cells],
            self.time[cells],
            {n: v[cells] for n, v in variables.items()},
            parts[0],
            parts[1],
            starts,
        )


def _in(variables: dict[str, FloatArray], column: int) -> dict[str, FloatArray]:
    return {name: values[:, column] for name, values in variables.items()}


def _shares(amounts: FloatArray) -> FloatArray:
    return amounts / np.maximum(amounts.sum(axis=-1, keepdims=True), 1e-300)


def fit_states(
    panel: RegionPanel,
    settings: StateSettings | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> StateModels:
    """Shares are for the year after the data, from the latest populations and covariates."""
    parts = (settings or StateSettings()).resolved(panel)
    data = _Data(panel)
    rng = np.random.default_rng(seed)
    if not data.count.any():
        raise InputError("There are no incidents to share among the states. Loosen the filters.")
    progress(0.1, "Fitting the state models")
    exposure = data.people * data.time
    people = data.people[:, -1]
    every = np.ones(len(data.years), bool)
    pooled = fit_pooled(data.count, exposure)
    reported = data.zero_inflated(parts, data.variables, every)
    held_out, held_counts = _held_out(data, None if reported.problem else parts, progress)

    def sharing(
        name: str, draws: FloatArray, shares: FloatArray, past: FloatArray, fit: float, size: int
    ) -> Sharing:
        past = _shares((past * data.known).T)
        totals = sum(
            share_out(np.full(SIMULATIONS, n), s, rng)
            for n, s in zip(data.count.sum(axis=0), past, strict=True)
        )
        years = np.where(data.known.any(axis=1), data.time.sum(axis=1), np.nan)
        simulated = Interval(
            data.count.sum(axis=0) @ past / years,
            *np.quantile(totals, (0.05, 0.95), axis=0) / years,
        )
        return Sharing(_shares(shares), _shares(draws), fit, size, simulated, held_out.get(name))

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
                "too "
                "sharp."
            )
        latest = _in(data.variables, -1) | {"year": np.full(len(people), data.years[-1] + 1.0)}
        for name in dict.fromkeys(used) if len(data.years) > 2 else ():
            before = data.variables[name][:, :-1].mean(axis=0)
            if abs(latest[name].mean() - before.mean()) > np.ptp(before):
                warnings.append(
                    f'The latest "{name}" is far from earlier years\', which makes the '
                    "zero-inflated forecast a guess."
                )
        scale = ahead.errors
        drawn = ahead.coefficients + scale * rng.multivariate_normal(
            0 * scale, ahead.covariance / np.outer(scale, scale), DRAWS, check_valid="ignore"
        )
        past = np.column_stack(
            [reported.shares(_in(data.variables, i)) for i in range(len(data.years))]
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


def _held_out(
    data: _Data, parts: tuple | None, progress: Progress
) -> tuple[dict[str, FloatArray], FloatArray]:
    """Leave out each late year in turn, and predict where its incidents fell."""
    columns = np.flatnonzero(data.follows & data.count.any(axis=0))[-HELD_OUT_YEARS:]
    if len(data.years) < 3 or not len(columns):
        return {}, np.zeros(0)
    scores: dict[str, list[FloatArray]] = {name: [] for name in MODELS}
    for done, column in enumerate(columns):
        progress(0.3 + 0.6 * done / len(columns), "Testing on held-out years")
        others = np.arange(len(data.years)) != column
        known = data.known[:, column]
        pooled = fit_pooled(data.count * others, data.people * data.time * others)
        people = data.people[:, column]
        predicted = {"population": people, "pooled": people * pooled.shape / pooled.rate}
        if (
            parts
            and (
                fit := data.zero_inflated(parts, data.lagged, others & data.follows, starts=4)
            ).coefficients.any()
        ):
            predicted["zip"] = fit.shares(_in(data.lagged, column))
        for name, amounts in predicted.items():
            scores[name].append(np.log(_shares(amounts[known]).clip(1e-12)))
    complete = {
        name: np.concatenate(each) for name, each in scores.items() if len(each) == len(columns)
    }
    return complete, data.count.T[columns][data.known.T[columns]]
