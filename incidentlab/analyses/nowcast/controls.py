from dataclasses import replace

import numpy as np
import streamlit as st

from engine.nowcast import NowcastSettings
from engine.nowcast.settings import LONGEST_DELAY, LONGEST_LAG, completed
from incidentlab.analyses.nowcast.options import NowcastOptions
from incidentlab.analyses.nowcast.report import report
from incidentlab.dashboard.page import Page
from incidentlab.words.dates import month_name

SWITCH = {"": "Detect", "yes": "Yes", "no": "No"}
SWITCHES = {
    "yearly": ("Once a year", "A whole year comes out at once, the delay after its December."),
    "seasonal": (
        "Remove season",
        "Take out the usual pattern of the months. The target gets it back.",
    ),
    "detrend": ("Remove trend", "Take out a straight line that the target does not share."),
    "unfinished": ("Last month unfinished", "Its latest value is a part month, and is left out."),
}


def show(page: Page) -> None:
    memory, data = page.memory, page.data
    months = [str(month) for month in data.months[::-1]]
    with st.container(horizontal=True):
        target = memory.choice(
            "Series to estimate",
            "target",
            data.names,
            default=completed(data, NowcastSettings()).target,
        )
        others = [name for name in data.names if name != target]
        use = memory.several("Faster series to use", "use", others, placeholder="Automatic")
        hint = "Use only what had been published by this month."
        as_of = memory.choice("As of", "as of", months, width=190, help=hint, format_func=_month)
    earlier = months[months.index(as_of) + 1 :][:24] or [as_of]
    since = memory.values["since"] if memory.values.get("since") in earlier else earlier[0]
    options = page.remembered(
        NowcastOptions,
        target=target,
        use=tuple(use) or None,
        as_of=None if as_of == months[0] else as_of,
        series=[f"{name}:{parts}" for name in data.names if (parts := _treatment(page, name))],
        since=since if page.section == "What moved it" else None,
    )
    hint = "A vintage is the data as they stood in a past month. Each takes a second or two."
    page.show(
        report,
        options if page.section == "Backtest" else replace(options, backtest=0),
        settings=lambda page: _settings(page, target),
        controls={
            "What moved it": lambda _: memory.choice(
                "Since", "since", earlier, width=200, format_func=_month
            ),
            "Backtest": lambda _: page.control(
                NowcastOptions, "backtest", min_value=1, max_value=30, help=hint
            ),
        },
    )


def _month(month: str) -> str:
    return month_name(np.datetime64(month))


def _treatment(page: Page, name: str) -> str:
    """The remembered choices for one series, as `--series` spells them."""
    chosen = {
        item: page.memory.values.get(f"{item} {name}") for item in ("delay", "lag", *SWITCHES)
    }
    chosen["lag"] = chosen["lag"] or None
    return ",".join(f"{item}={value}" for item, value in chosen.items() if value not in (None, ""))


def _settings(page: Page, target: str) -> None:
    memory, found = page.memory, completed(page.data, NowcastSettings(target)).treatments
    with st.container(horizontal=True):
        name = memory.choice("Series to prepare", "prepared", page.data.names)
        memory.widget(
            st.number_input, "Delay", f"delay {name}", None, min_value=0, max_value=LONGEST_DELAY,
            value=None, placeholder=str(found[name].delay),
            help="Months from a month to its publication. It is read off the end of the file.",
        )  # fmt: skip
        memory.widget(
            st.number_input, "Lag", f"lag {name}", 0, min_value=0, max_value=LONGEST_LAG,
            help="Months by which it leads the target.",
        )  # fmt: skip
        for item, (label, hint) in SWITCHES.items():
            memory.choice(label, f"{item} {name}", list(SWITCH), format_func=SWITCH.get, help=hint)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        page.control(
            NowcastOptions,
            "order",
            min_value=1,
            max_value=4,
            help="The order of the autoregressions.",
        )
        page.control(NowcastOptions, "horizon", min_value=0, max_value=36)
        page.control(NowcastOptions, "select")
