"""State risk as a map and a check."""

import json
from collections.abc import Callable
from functools import cache

import numpy as np

from engine.datasets.states import state_names
from engine.locations import DATA
from engine.risk.states import MODELS
from incidentlab.analyses.size_words import BASE_RATE
from incidentlab.analyses.states.words import (
    Outlook,
    in_sentence,
    states_table,
    validation_table,
)
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Band, Chart, Line, Points, Shapes
from incidentlab.words.numbers import figure, odds

MEASURES = {
    "chance": "Chance of at least one",
    "expected": "Expected incidents",
    "rate": "Expected per 10 million people",
    "difference": "Difference between two models",
}


@cache
def _outlines() -> dict[str, list[np.ndarray]]:
    """The shapes come projected, with Alaska and Hawaii inset, so they sit on the equator."""
    shapes = json.loads((DATA / "state-shapes.json").read_bytes())
    return {
        code: [(np.array(ring) - (900, 600)) / 200 for ring in rings]
        for code, rings in shapes.items()
    }


def state_map(
    outlook: Outlook, measure: str, selected: str | None = None, other: str = "population"
) -> Chart:
    fit, risk, table = outlook.fit, outlook.risk(), states_table(outlook)
    unit, title = MEASURES[measure], f"{MEASURES[measure]} {outlook.when}"
    values = {"chance": risk.chance.value, "rate": risk.expected.value / fit.population * 1e7}.get(
        measure, risk.expected.value
    )
    if measure == "difference":
        values = values - outlook.risk(model=other).expected.value
        unit = f"Expected incidents: {in_sentence(outlook.model)} minus {in_sentence(other)}"
        table["Difference"] = values[table.index]
    top = float(np.abs(values).max()) or 1.0
    write: Callable[[float], str] = "{:.0%}".format if measure == "chance" else figure
    known = dict(zip(fit.regions, values, strict=True))
    names = state_names()
    tips = [
        f"{names[code]}: "
        f"{(odds if measure == 'chance' else figure)(known[code]) if code in known else 'no data'}"
        for code in _outlines()
    ]
    shapes = Shapes(
        unit,
        list(_outlines()),
        list(_outlines().values()),
        np.array([known.get(code, np.nan) for code in _outlines()]),
        tips,
        (-top * (measure == "difference"), top),
        palette.DIVERGING if measure == "difference" else palette.HEAT,
        write,
        selected,
        fixed=True,
    )
    note = f"Alaska and Hawaii are inset. {BASE_RATE}"
    return Chart("state-map", title, Axis(""), Axis(""), [shapes], table, note)


def validation_chart(outlook: Outlook) -> Chart:
    fit = outlook.fit
    simulated = outlook.fit.models[outlook.model].simulated
    order, x = np.argsort(-fit.population), np.arange(len(fit.regions))
    return Chart(
        "state-validation",
        "Observed against simulated, by state",
        Axis(
            "State, most populous first",
            {i: fit.regions[row] for i, row in enumerate(order)},
            (-1, len(x)),
        ),
        Axis("Incidents a year, on average", from_zero=True),
        [
            Band(
                "90% of simulations",
                x,
                simulated.lower[order],
                simulated.upper[order],
                palette.MODEL,
            ),
            Line(f"{MODELS[outlook.model]} model", x, simulated.value[order], palette.MODEL),
            Points("Observed", x, fit.observed[order], palette.OBSERVED),
        ],
        validation_table(fit),
        "Each year's real total is shared out 1,000 times. The models were fitted to these same "
        "years.",
    )
