"""The evaluation as JSON."""

from dataclasses import asdict
from typing import Any

from engine.effect import Evaluation
from engine.effect.methods import Outcome
from engine.effect.placebos import Placebos


def evaluation_document(found: Evaluation) -> dict[str, Any]:
    checked, wdd = found.treated.checked, found.wdd
    together = found.together and _outcome(found.together)
    return {
        **_outcome(found.treated),
        "displacement": found.nearby and _outcome(found.nearby) | {"with_treated": together},
        "wdd": {
            "estimate": wdd and wdd.estimate,
            "standard_error": wdd and wdd.standard_error,
            "verdict": wdd and wdd.verdict,
            "counts": wdd and {name: asdict(part) for name, part in wdd.parts.items()},
        },
        "before_after": asdict(found.before_after),
        "start": found.first_day,
        "end": found.last_day,
        "period": found.period,
        "periods": len(found.edges) - 1 - found.start,
        "observed_share": found.observed_share,
        "method": found.method,
        "rate": found.is_rate,
        "controls": found.controls,
        "weights": found.blend,
        "placebos": {
            "units": _placebos(checked.units),
            "dates": _placebos(checked.dates),
            "widening": checked.widening,
        },
    }


def _outcome(outcome: Outcome) -> dict[str, Any]:
    prediction = outcome.prediction
    return {
        "observed": prediction.observed,
        "expected": prediction.expected,
        "ratio": asdict(prediction.ratio),
        "verdict": outcome.verdict,
        "poor_fit": outcome.checked.poor_fit,
        "smallest_detectable": prediction.smallest_detectable,
        "units": outcome.units,
    }


def _placebos(placebos: Placebos) -> dict[str, int]:
    return {"trials": placebos.trials, "worked": placebos.worked}
