"""Real exports replayed week by week: each is cut as it stood on a Monday, read afresh, and what
the product said then is scored against what came.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from benchmarks.measure import REAL_DATA
from engine.arrays import FloatArray
from engine.brief import compare_spans
from engine.datasets import Incidents
from engine.forecast import ForecastSettings, forecast_week
from engine.inputs import Source, read
from engine.patrol import PlanSettings, ShiftRules, analyse_patrol, plan_shifts
from engine.patrol.coverage import Coverage
from engine.patrol.shifts import on_duty

WEEK = np.timedelta64(7, "D")
# The truth is the whole export, so the last weeks, whose reports it lacks, are not scored.
SETTLING_WEEKS, HISTORY_WEEKS, PLAN_WEEKS, MOST_PLANS = 3, 8, 13, 4


@dataclass(frozen=True)
class Export:
    """`known` is the column that says when a row entered the export."""

    file: str
    columns: tuple[str, ...]
    known: str
    blank_reports: float = 0.0


ATLANTA = ("offense_id", "occur_date", "occur_time", "poss_date", "poss_time")
ATLANTA_2021 = "police/atlanta_2021_jan_aug.csv"
SEATTLE = ("Report Number", "Offense Start DateTime", "Offense End DateTime", "Report DateTime")
EXPORTS = {
    "Atlanta 2021": Export(ATLANTA_2021, (*ATLANTA, "rpt_date"), "rpt_date"),
    "Seattle robberies": Export("police/seattle_robbery.csv", SEATTLE, "Report DateTime"),
    "Chicago assaults": Export("places/chicago_assaults.csv.gz", ("date",), "date"),
    "Minneapolis": Export("places/minneapolis_crime.csv.gz", ("report_date",), "report_date"),
    "New York shootings": Export("places/new_york_shootings.csv.gz", ("date", "time"), "date"),
    "Portland calls": Export("places/portland_calls.csv.gz", ("date",), "date"),
}
DAMAGED = {
    "Atlanta, 60% of report dates blank": Export(
        ATLANTA_2021, (*ATLANTA, "rpt_date"), "rpt_date", 0.6
    ),
    "Atlanta, no report dates": Export(ATLANTA_2021, ATLANTA, "rpt_date"),
}


class Replay:
    def __init__(self, export: Export) -> None:
        table = pd.read_csv(REAL_DATA / export.file, dtype=str, encoding="utf-8-sig")
        self._known = pd.to_datetime(table[export.known]).to_numpy()
        blank = np.random.default_rng(0).random(len(table)) < export.blank_reports
        table.loc[blank, export.known] = ""
        table = table[list(export.columns)].assign(city="here")
        self._header, *lines = table.to_csv(index=False).splitlines()
        self._lines = np.array(lines, object)
        self.whole = self.cut(np.datetime64("2200-01-01"))

    def cut(self, moment: np.datetime64) -> Incidents:
        text = "\n".join([self._header, *self._lines[self._known < moment]])
        return read(Source("export.csv", text.encode())).data

    def mondays(self, weeks: int) -> list[np.datetime64]:
        first, last = (np.datetime64(day) for day in (self.whole.first_day, self.whole.last_day))
        latest = np.busday_offset(last - (SETTLING_WEEKS + 1) * WEEK, 0, "backward", "Mon")
        every = latest - np.arange(weeks)[::-1] * WEEK
        return list(every[every >= first + HISTORY_WEEKS * WEEK])

    def came(self, first: np.datetime64, weeks: int = 1) -> Incidents:
        start = self.whole.start
        return self.whole.part((start >= first) & (start < first + weeks * WEEK))

    def totals(self, weeks: int) -> pd.DataFrame:
        """For each Monday: next week's forecast, and the likely count of the last 7 days."""
        rows = []
        for monday in self.mondays(weeks):
            export = self.cut(monday)
            ahead = np.datetime64(export.last_day) + 1
            # The automatic choice always has the structured model's total.
            weekly = forecast_week(export, ForecastSettings(model="structured")).weekly
            likely = compare_spans(export)[0].likely
            assert likely is not None
            rows.append(
                {
                    "came": len(self.came(ahead)),
                    **{name: part[-1] for name, part in vars(weekly).items()},
                    "mean": export.daily_counts()[-28:].sum() / 4,
                    "hindsight": len(self.came(ahead - 4 * WEEK, 4)) / 4,
                    "final": len(self.came(ahead - WEEK)),
                    **{f"likely {name}": part[0] for name, part in vars(likely).items()},
                }
            )
        return pd.DataFrame(rows)

    def plans(self, weeks: int) -> Iterator[bool]:
        """Whether each of the 13 weeks after a plan fell in its interval."""
        mondays = self.mondays(weeks)
        for start in range(0, len(mondays), PLAN_WEEKS)[-MOST_PLANS:]:
            export = self.cut(mondays[start])
            demand = analyse_patrol(export).demand(export)
            plan = plan_shifts(demand, PlanSettings(ShiftRules(8, 10)))
            duty, said = (on_duty(plan.shifts) > 0).astype(float), plan.held_out["plan"]
            for monday in mondays[start : start + PLAN_WEEKS]:
                later = self.came(monday)
                coverage = Coverage.of(later.start, later.end)
                share = coverage.spread(coverage.counts) @ duty / len(later)
                yield bool(said.lower <= share <= said.upper)


def scores(weeks: pd.DataFrame) -> dict[str, float]:
    def error(column: str) -> FloatArray:
        return np.abs(weeks[column] - weeks["came"]).mean()

    return {
        "bias": weeks["value"].sum() / weeks["came"].sum() - 1,
        "error": float(error("value") / error("mean")),
        "error against hindsight": float(error("value") / error("hindsight")),
        "coverage": weeks["came"].between(weeks["lower"], weeks["upper"]).mean(),
        "likely bias": weeks["likely value"].sum() / weeks["final"].sum() - 1,
        "likely coverage": weeks["final"]
        .between(weeks["likely lower"], weeks["likely upper"])
        .mean(),
    }


def main(weeks: int = 104) -> None:
    print(
        "| Export | Weeks | Bias | Error over the four-week mean's | Over its error with hindsight "
        "| In the interval | Likely count: bias | In its interval | Later weeks in a plan's |"
    )
    for name, export in (EXPORTS | DAMAGED).items():
        replay = Replay(export)
        said = replay.totals(weeks)
        found = scores(said)
        late = name in DAMAGED or replay.whole.reported is not None
        timed = name in EXPORTS and replay.whole.precision != "day"
        held = list(replay.plans(weeks)) if timed else []
        cells = [
            f"{found['bias']:+.1%}",
            f"{found['error']:.2f}",
            f"{found['error against hindsight']:.2f}",
            f"{found['coverage']:.0%}",
            f"{found['likely bias']:+.1%}" if late else "",
            f"{found['likely coverage']:.0%}" if late else "",
            f"{np.mean(held):.0%} of {len(held)}" if held else "",
        ]
        print(f"| {name} | {len(said)} | {' | '.join(cells)} |", flush=True)
