"""What the evaluation rests on, and how it fared where nothing was done."""

import numpy as np
import pandas as pd

from engine.effect import Design, Evaluation
from engine.effect.prediction import CRITICAL
from incidentlab.analyses.effect.words import counted, percent, who
from incidentlab.words.dates import day_name
from incidentlab.words.numbers import plural

METHODS = {
    "regression": (
        "The expected figure comes from how untreated units with a similar past fared over the "
        "same dates. That allows for the season, the overall trend, and the way a spike falls "
        "back by itself (regression to the mean)."
    ),
    "synthetic": (
        "The expected figure is the blend of untreated units that best retraces the treated "
        "ones' past (a synthetic control). Its interval comes from how far the same method "
        "misses on the untreated units."
    ),
    "series": (
        "The expected figure carries on the treated series' own level, drift and season, and "
        "follows any controls as far as it did before (a structural time series)."
    ),
}
# Placebos that "work" more often than this are worth a warning. About 5% should.
TOO_MANY = 0.15
# Standard deviations by which the last stretch before the start may fall short unremarked.
EARLY_FALL = 2.5


def method(found: Evaluation) -> str:
    return METHODS[found.method]


def compared_with(found: Evaluation, design: Design) -> str:
    def listed(names: tuple[str, ...], total: int) -> str:
        return ", ".join(names[:8]) + (f" and {total - 8:,} more" if total > 8 else "")

    treated = listed(found.treated_names, found.treated.units)
    if design.polygons:
        treated = f'{plural(len(design.polygons), "shape")} in "{design.polygons.name}"'
    elif found.cell:
        treated = " or ".join(design.treated)
    controls = listed(found.control_names, found.controls) or "none"
    if found.cell:
        controls = f"{plural(found.controls, 'untreated square')}, {found.cell:,.0f} m wide"
    elif found.blend:
        controls = ", ".join(f"{name} {weight:.0%}" for name, weight in found.blend.items())
    elif found.controls > 8:
        controls = counted(found.controls, f"untreated {found.noun}")
    nearby = " or ".join(design.nearby) or f"within {design.buffer:,.0f} m"
    return f"Treated: {treated}. Controls: {controls}." + (
        f" Surroundings, which are never controls: {nearby}." if found.nearby else ""
    )


def assumptions(found: Evaluation) -> list[str]:
    alone = "the treated units, and only them," if found.controls else "the series"
    return [
        f"It assumes that nothing else changed {alone} at the same time, such as another "
        "programme, a closure or an arrest unrelated to this one.",
        "It assumes that reporting and recording did not change with the intervention. More "
        "officers can mean more incidents recorded.",
        *(
            ["It assumes that the controls were not treated, and that nothing moved into them."]
            if found.controls
            else []
        ),
        "It assumes that the places, dates and offences were settled before the result was seen. "
        "Of twenty tries with no effect, one will look clear.",
    ]


def placebos(found: Evaluation) -> list[str]:
    checked, said = found.treated.checked, []
    if trials := checked.units.trials:
        tried = "groups of untreated units" if found.treated.units > 1 else "untreated units"
        fell = int((checked.units.ratios <= found.ratio.value).sum())
        further = fell if found.ratio.value < 1 else trials - fell
        said.append(
            f"Placebo units: the same test on {trials:,} {tried} seemed to find an effect in "
            f"{checked.units.worked:,} ({checked.units.worked / trials:.0%}); about 5% would by "
            f"chance. Of them, {further or 'none'} moved as far "
            f"{'down' if found.ratio.value < 1 else 'up'} as {who(found)}."
        )
    else:
        said.append("Placebo units: there are no untreated units to try the test on.")
    if dates := checked.dates.trials:
        said.append(
            f"Placebo dates: pretending that it began on {plural(dates, 'earlier date')}, the test "
            f"seemed to find an effect on {checked.dates.worked or 'none'}."
        )
    else:
        said.append("Placebo dates: the time before the start is too short to try any.")
    if checked.widening > 1.05:
        said.append(f"The interval was widened by {checked.widening - 1:.0%} for these misses.")
    if checked.spike:
        said.append(
            f"Just before the start there was a spike, of {percent(checked.spike)}. A spike tends "
            "to fall back by itself, and the expected figure allows for that."
        )
    return said


def cautions(found: Evaluation) -> list[str]:
    checked, said = found.treated.checked, []
    if found.observed_share < 0.95:
        said.append(
            f"Only {found.observed_share:.0%} of the time after the start was recorded. The "
            "expected figure covers just that part; the usual tests do not allow for it."
        )
    if checked.dates.trials and checked.dates.scores[0] < -EARLY_FALL:
        said.append(
            f"The figures were already {1 - checked.dates.ratios[0]:.0%} below what was expected "
            f"from {day_name(checked.dates.days[0])}, before the start. If the work began earlier, "
            "give that date; if not, something else was bringing them down."
        )
    if not checked.dates.trials:
        said.append(
            "The time before the start is too short to check the fit on. Export earlier records."
        )
    if checked.units.worked > max(TOO_MANY * checked.units.trials, 2):
        said.append(
            f"The test seemed to find an effect in {checked.units.worked:,} of "
            f"{checked.units.trials:,} untreated placebos, so these data move in ways that it does "
            "not foresee. Treat the result with care."
        )
    if not found.controls and (found.first_day - found.edges[0].item()).days < 700:
        said.append(
            "With under two years before the start and no control, the season is hard to tell "
            "from an effect. Export earlier records."
        )
    return said


def dates_table(found: Evaluation) -> pd.DataFrame:
    dates = found.treated.checked.dates
    return pd.DataFrame(
        {
            "Pretended start": [day.isoformat() for day in dates.days],
            "Seen over expected": dates.ratios,
            "Standard score": dates.scores,
            "Seemed an effect": np.abs(dates.scores) > CRITICAL,
        }
    )
