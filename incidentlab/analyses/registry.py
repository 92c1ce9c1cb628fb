"""Every analysis: the source of the navigation, the commands, and what each kind of data answers."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from engine.cautions import HOURS, PLACES
from incidentlab.analyses.options import Options


@dataclass(frozen=True)
class Analysis:
    """`name` is its package, and its page's address and script. With no `title` it has no page.

    It takes these `kinds` of data, or any, and offers the `sample` where the data will not do.
    Its page shows the reader's warnings about counts, and about its `topics`.
    """

    name: str
    title: str
    question: str
    group: str
    kinds: tuple[str, ...]
    sample: str = "city"
    topics: tuple[str, ...] = ()

    @property
    def address(self) -> str:
        return "home" if self.name == "overview" else self.name

    @property
    def commands(self) -> tuple[type[Options], ...]:
        return import_module(f"{__package__}.{self.name}.options").COMMANDS

    @property
    def report(self) -> Callable[..., Any]:
        """`report(run, options)`. Only now are the numerical libraries loaded."""
        return import_module(f"{__package__}.{self.name}.report").report


NOW, WHERE, CHANGE, AHEAD, RISK, DATA = GROUPS = (
    "What is going on?",
    "When and where?",
    "What changed?",
    "What comes next?",
    "How great is the risk?",
    "Your data",
)
INCIDENTS, COUNTED = ("incidents",), ("incidents", "counts")
SERIES = ("incidents", "counts", "panel")

# fmt: off
_ALL = (
    Analysis("overview", "Overview", "What is going on?", NOW, COUNTED, topics=(HOURS,)),
    Analysis("brief", "Weekly brief", "What does Monday's meeting need to know?", NOW, COUNTED, topics=(HOURS, PLACES)),
    Analysis("patrol", "Patrol hours", "When in the week do incidents happen, and which hours cover the most?", WHERE, INCIDENTS, topics=(HOURS,)),
    Analysis("hotspots", "Hot spots", "Which few places will hold the most incidents, and when in each?", WHERE, INCIDENTS, topics=(HOURS, PLACES)),
    Analysis("plan", "", "Which shifts cover the most?", WHERE, INCIDENTS),
    Analysis("trend", "Trend and change points", "Has the rate changed, when, and how sure are we?", CHANGE, (*SERIES, "polls"), "violence-project"),
    Analysis("effect", "Did it work?", "Did an intervention bring incidents down?", CHANGE, ("incidents", "units"), "intervention"),
    Analysis("forecast", "Next week", "How many incidents should each area expect, hour by hour?", AHEAD, INCIDENTS, topics=(HOURS,)),
    Analysis("repeats", "Near repeats", "After an incident, is the risk nearby higher, and for how long?", AHEAD, INCIDENTS, "burglaries", (PLACES,)),
    Analysis("compare", "Model comparison", "What comes next, and which forecast should I trust?", AHEAD, SERIES, "violence-project-annual"),
    Analysis("nowcast", "Nowcast", "What will the official figures say about the months they lack?", AHEAD, ("indicators",), "indicators"),
    Analysis("severity", "Severity", "How large may an incident be, and how likely is one that large?", RISK, INCIDENTS, "shootings"),
    Analysis("states", "State risk", "How does a rare event's risk divide among US states and sites?", RISK, ("panel", "incidents"), "states"),
    Analysis("data", "Data", "Was my file read correctly, and what became of every row?", DATA, ()),
)
# fmt: on
ANALYSES = {analysis.name: analysis for analysis in _ALL}
