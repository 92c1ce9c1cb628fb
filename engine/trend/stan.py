"""Running the Stan programs: through CmdStan where it works, otherwise through stanli."""

import hashlib
import logging
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from platformdirs import user_cache_path

from engine.arrays import FloatArray
from engine.draws import Diagnostics, resample
from engine.locations import STAN
from engine.trend.process import DRAWS, Posterior
from engine.trend.rates import DRIFT, EXPONENT, LEVEL, RATES, Prior
from engine.trend.record import Record

BACKENDS = ("native", "stan")
CHAINS, WARMUP = 4, 400
TARGET_ACCEPTANCE = 0.95
# The first to read the programs' array syntax.
OLDEST_CMDSTAN = (2, 26)
# Why each installation failed, so that eighteen models do not each wait for the same failure.
_FAULTS: dict[str, str] = {}


def has_cmdstan() -> bool:
    """Whether one is installed or named, even if it turns out not to work."""
    return bool(os.environ.get("CMDSTAN")) or any(Path.home().glob(".cmdstan/cmdstan-*"))


def _run(*task: Any) -> tuple[dict[str, FloatArray], int, str | None]:
    """By CmdStan if it works. Otherwise by stanli, with the reason if a CmdStan was passed over."""
    install = os.environ.get("CMDSTAN", "")
    if has_cmdstan() and install not in _FAULTS:
        try:
            return (*_cmdstan(*task), None)
        except Exception as error:  # A compiler, make and cmdstanpy each fail in their own way.
            install = os.environ.get("CMDSTAN", "")
            _FAULTS[install] = _fault(error)
    return (*_stanli(*task), _FAULTS.get(install, ""))


def _fault(error: Exception) -> str:
    lines = [line.strip() for line in str(error).splitlines() if line.strip()]
    failures = (line for line in lines if "error" in line.lower() or "***" in line)
    cause = next(failures, lines[0] if lines else type(error).__name__).split(". You ")[0]
    return (
        f"CmdStan could not be used, so Stan ran through stanli. The cause: "
        f"{cause[:200].rstrip('.:')}. To mend it, run install_cmdstan --overwrite."
    )


def sample(
    program: str, data: dict[str, Any], names: Sequence[str], seed: int, draws: int,
    starts: FloatArray | None = None,
) -> tuple[dict[str, FloatArray], Diagnostics]:  # fmt: skip
    """Draws of the variables in `names`, chains joined. `starts` holds each chain's vector `z`."""
    from arviz_stats.base import array_stats

    chains, divergences, fault = _run(program, data, names, seed, draws // CHAINS, starts)
    flat = np.concatenate(
        [c.reshape(CHAINS, draws // CHAINS, -1) for c in chains.values()], axis=2
    ).transpose(2, 0, 1)
    diagnostics = Diagnostics(
        "cmdstan" if fault is None else "stanli",
        float(array_stats.ess(flat).min()),
        float(array_stats.rhat(flat).max()),
        divergences,
        fault or "",
    )
    return {name: c.reshape(-1, *c.shape[2:]) for name, c in chains.items()}, diagnostics


def _stanli(
    program: str,
    data: dict[str, Any],
    names: Sequence[str],
    seed: int,
    draws: int,
    starts: FloatArray | None,
) -> tuple[dict[str, FloatArray], int]:
    import stanli

    model = stanli.Model(stan_code=(STAN / program).read_text(encoding="utf-8"), data=data)
    fit = model.sample(
        chains=CHAINS,
        seed=seed,
        warmup=WARMUP,
        samples=draws,
        delta=TARGET_ACCEPTANCE,
        inits=starts,
        refresh=0,
    )
    return {name: fit.draws(name) for name in names}, int(np.sum(fit.divergences))


def _cmdstan(
    program: str,
    data: dict[str, Any],
    names: Sequence[str],
    seed: int,
    draws: int,
    starts: FloatArray | None,
) -> tuple[dict[str, FloatArray], int]:
    from cmdstanpy import CmdStanModel, cmdstan_path, cmdstan_version
    from filelock import FileLock

    logging.getLogger("cmdstanpy").setLevel(logging.CRITICAL)
    cmdstan_path()
    if (version := cmdstan_version()) and version < OLDEST_CMDSTAN:
        found, needed = (".".join(map(str, each)) for each in (version, OLDEST_CMDSTAN))
        raise RuntimeError(f"version {found} is too old, and {needed} or later is needed")
    # CmdStan keeps its executable beside the program, so each version gets a folder in the cache.
    text = (STAN / program).read_bytes()
    folder = user_cache_path("IncidentLab", appauthor=False) / hashlib.sha256(text).hexdigest()[:16]
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / ".lock"):
        if not (folder / program).exists():
            (folder / program).write_bytes(text)
        model = CmdStanModel(stan_file=folder / program)
    fit = model.sample(
        data,
        chains=CHAINS,
        seed=seed,
        iter_warmup=WARMUP,
        iter_sampling=draws,
        adapt_delta=TARGET_ACCEPTANCE,
        inits=None if starts is None else [{"z": start} for start in starts],
        show_progress=False,
    )
    joined = {name: np.asarray(fit.stan_variable(name)) for name in names}
    return {name: v.reshape(CHAINS, draws, *v.shape[1:]) for name, v in joined.items()}, int(
        np.asarray(fit.divergences).sum()
    )


def sample_process(
    record: Record, prior: Prior, rate: str, native: Posterior, rng: np.random.Generator
) -> Posterior:
    """Sample the scores with the change points summed out, then draw those given the scores."""
    changes, edges = native.bounds.shape[1] - 2, len(record.edges)
    exact = record.events is not None
    allowed = np.flatnonzero(np.isfinite(record.placements(1)))
    gap = np.searchsorted(
        record.edges[allowed], record.edges[allowed] - max(record.shortest, 1e-9), side="right"
    )
    data = {
        "rate": list(RATES).index(rate) + 1,
        "D": len(prior.rate.names),
        "changes": changes,
        "paper": int(prior.paper),
        "limits": np.array(prior.rate.paper_limits, float),
        "spreads": np.array([LEVEL, EXPONENT, DRIFT]),
        "total": prior.total,
        "C": edges - 1,
        "ends": record.edges[1:],
        "count": record.count * (not exact),
        "weight": np.maximum(record.weight, 1e-12),
        "dispersion": record.dispersion,
        "E": len(record.events) if record.events is not None else 1,
        "events": record.events if exact else np.ones(1),
        "exact": int(exact),
        "events_by": (record.count.cumsum() * exact).astype(int) + 1,
        "A": len(allowed),
        "allowed": allowed,
        "log_width": np.log(record.width[allowed]),
        "earlier": gap,
    }
    drawn, diagnostics = sample(
        "change_points.stan",
        data,
        ["z"],
        int(rng.integers(2**31 - 1)),
        DRAWS,
        native.scores[:CHAINS].reshape(CHAINS, -1),
    )
    scores = drawn["z"].reshape(DRAWS, changes + 1, -1)
    bounds = np.tile([0, *[0] * changes, edges - 1], (DRAWS, 1))
    placements = record.placements(changes) if changes else None
    for row in range(DRAWS if changes else 0):
        gains = -np.diff(record.running(prior, scores[row]), axis=0)
        joint = placements + (gains[0] if changes == 1 else gains[0][:, None] + gains[1])
        bounds[row, 1:-1] = np.unravel_index(resample(rng, joint.ravel(), 1)[0], joint.shape)
    return Posterior(bounds, scores, diagnostics)
