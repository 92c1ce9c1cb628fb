"""The Nowcast page's settings."""

import numpy as np
import streamlit as st

from engine.datasets import Indicators
from engine.nowcast import NowcastSettings, Treatment
from engine.nowcast.settings import LONGEST_DELAY, LONGEST_LAG, completed
from incidentlab.ui.memory import Memory

SWITCH = {"": "Detect", "yes": "Yes", "no": "No"}
SWITCHES = {
    "yearly": ("Once a year", "A whole year comes out at once, the delay after its December."),
    "seasonal": (
        "Remove season",
        "Take out the usual pattern of the months. The target gets it back.",
    ),
    "detrend": ("Remove trend", "Take out a straight line that the target does not share."),
}


def main_controls(memory: Memory, data: Indicators) -> NowcastSettings:
    months = [str(month) for month in data.months[::-1]]
    with st.container(horizontal=True):
        target = memory.choice(
            "Target", "target", data.names, default=completed(data, NowcastSettings()).target
        )
        others = [name for name in data.names if name != target]
        use = memory.several("Indicators", "use", others, placeholder="Automatic")
        as_of = memory.choice(
            "As of",
            "as of",
            months,
            width=160,
            help="Use only what had been published by this month.",
        )
    return NowcastSettings(
        target, tuple(use) or None, None if np.datetime64(as_of) == data.months[-1] else as_of
    )


def treatment_controls(
    memory: Memory, data: Indicators, target: str | None
) -> dict[str, Treatment]:
    """One series' controls at a time; gives the choices made for all of them."""
    found = completed(data, NowcastSettings(target)).treatments
    with st.container(horizontal=True):
        name = memory.choice("Series to prepare", "prepared", data.names)
        hint = "Months from a month to its publication. It is read off the end of the file."
        memory.widget(
            st.number_input,
            "Delay",
            f"delay {name}",
            None,
            min_value=0,
            max_value=LONGEST_DELAY,
            value=None,
            placeholder=str(found[name].delay),
            help=hint,
        )
        memory.widget(
            st.number_input,
            "Lag",
            f"lag {name}",
            0,
            min_value=0,
            max_value=LONGEST_LAG,
            help="Months by which it leads the target.",
        )
        for item, (label, hint) in SWITCHES.items():
            memory.choice(label, f"{item} {name}", list(SWITCH), format_func=SWITCH.get, help=hint)

    def chosen(name: str) -> Treatment:
        seasonal, detrend, yearly = (
            {"yes": True, "no": False}.get(memory.values.get(f"{item} {name}", ""))
            for item in ("seasonal", "detrend", "yearly")
        )
        return Treatment(
            seasonal,
            detrend,
            memory.values.get(f"lag {name}", 0),
            memory.values.get(f"delay {name}"),
            yearly,
        )

    return {name: chosen(name) for name in data.names if chosen(name) != Treatment()}
