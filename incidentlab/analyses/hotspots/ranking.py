"""What can be said with no coordinates: the areas, ranked."""

from typing import Any

import numpy as np
import pandas as pd

from engine.hotspots import HotspotSettings, RankedAreas, rank_areas
from engine.hotspots.names import area_name
from incidentlab.analyses.hotspots import words
from incidentlab.analyses.hotspots.tables import HINTS
from incidentlab.analyses.maps import area_map
from incidentlab.analyses.report import SURE, Item, Report, Run, Section, Table
from incidentlab.words.dates import day_name
from incidentlab.words.numbers import plural

NEEDS = (
    "These are whole areas, because the incidents have no coordinates. A map of spots needs "
    "columns of latitude and longitude, or of x and y with their coordinate system."
)


def areas_report(run: Run, settings: HotspotSettings) -> Report:
    ranked = run.fitted(rank_areas, run.reading.data, settings)
    names = [area_name(name, settings.area_word) for name in ranked.names]
    likely = [f"{low:,} to {high:,}" for low, high in zip(ranked.lower, ranked.upper, strict=True)]
    table = pd.DataFrame(
        {
            "Rank": np.arange(len(names)) + 1,
            "Area": names,
            "Expected": ranked.expected.round(2),
            "Likely": likely,
            f"Last {min(365, run.reading.data.days)} days": ranked.past,
        }
    )

    def listed() -> list[Item]:
        expected = dict(zip(ranked.names, ranked.expected, strict=True))
        title = f"Expected incidents from {day_name(ranked.first_day)}"
        return [
            area_map(run, run.reading.data, expected, "area-map", title, "Expected incidents"),
            Table("areas", table.copy, hints=HINTS, printed=(10, 5)),
            words.CARE,
        ]

    finding = (
        f"{names[0]} should have the most {words.target(settings)} in the "
        f"{plural(settings.horizon, 'day')} from {day_name(ranked.first_day)}: about "
        f"{words.about(ranked.expected[0])}, and very likely {likely[0]}."
    )
    return Report(
        [finding, NEEDS],
        [Section("", listed), Section(SURE, lambda: [_record(ranked)])],
        lambda: _document(ranked, names),
        [*ranked.warnings, *words.faults(run.reading.data, by_name=True)],
    )


def _record(ranked: RankedAreas) -> str:
    rival = max(ranked.baselines, key=ranked.baselines.__getitem__)
    return (
        f"In the last {plural(ranked.periods, 'period')}, the top {plural(ranked.top, 'area')} "
        f"held {ranked.hit_rate:.1%} of the incidents that followed. Ranked by plain "
        f"{words.METHODS[rival].removeprefix('Grid ')}, they held {ranked.baselines[rival]:.1%}. "
        "A large area ranks high by its size alone."
    )


def _document(ranked: RankedAreas, names: list[str]) -> dict[str, Any]:
    rows = zip(names, ranked.expected, ranked.lower, ranked.upper, strict=True)
    return {
        "from": ranked.first_day,
        "spots": [
            {"rank": rank, "name": name, "area_km2": None, "geometry": None}
            | {"expected": expected, "lower": lower, "upper": upper}
            for rank, (name, expected, lower, upper) in enumerate(rows, 1)
        ],
        "backtest": {"hit_rate": ranked.hit_rate, "pai": None, "baselines": ranked.baselines},
        "needs": NEEDS,
    }
