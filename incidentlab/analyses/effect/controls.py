from dataclasses import replace
from typing import Any

import streamlit as st

from engine import InputError
from engine.effect.parts import named_by
from engine.geography import has_coordinates
from engine.hotspots import saved_spots
from engine.inputs.kinds.cells import ROLES
from engine.samples.catalogue import sample_name
from engine.samples.intervention import START, TREATED
from incidentlab.analyses.effect.options import EffectOptions
from incidentlab.analyses.effect.report import report
from incidentlab.dashboard.choosing import side_file
from incidentlab.dashboard.chosen import choose
from incidentlab.dashboard.page import Page
from incidentlab.dashboard.workspace import Workspace

STAGES = {"judge": "Judge what was done", "plan": "Plan before starting"}
WAYS = {
    "treated": "Values of a column",
    "spots": "Saved hot spots",
    "polygons": "A polygon file",
    "everywhere": "Everywhere (one series)",
}
METHODS = {
    "": "Automatic",
    "regression": "Regression across units",
    "synthetic": "Synthetic control",
    "series": "Time series",
}


def choose_figures(workspace: Workspace) -> None:
    """A table may hold several columns of figures, and only this page needs one picked."""
    try:
        report = workspace.whole.report
        kind, usual = report.kind, report.columns.get("count", ("",))[0]
    except InputError:
        kind, usual = workspace.kind, ""
    if kind in ("incidents", "polls"):
        return
    count = workspace.memory.choice(
        "Figures to judge", "effect count", ["", *workspace.table.columns], default=usual,
        format_func=lambda header: header or "Choose", width=220,
    )  # fmt: skip
    if not (count or usual):
        raise InputError("Choose the column of counts or rates that should have changed.")
    options = workspace.options
    columns = {role: headers for role, headers in options.columns.items() if role in ROLES}
    columns["count"] = count or usual
    workspace.whole = workspace.read(replace(options, kind="units", columns=columns))


def show(page: Page) -> None:
    memory = page.memory
    if sample_name(page.reading.source) == "intervention" and "effect start" not in memory.values:
        column, _, value = TREATED.partition("=")
        memory.set("effect start", START.isoformat())
        memory.set("effect treated", column)
        memory.set(f"effect treated {column}", [value])
    stage = memory.choice(
        "Stage", "effect stage", list(STAGES), st.segmented_control, format_func=STAGES.get,
        label_visibility="collapsed", required=True,
    )  # fmt: skip
    with st.container(horizontal=True, vertical_alignment="bottom"):
        what = _what_was_treated(page)
        if stage == "plan":
            page.control(EffectOptions, "fall", width=170)
        else:
            memory.date("Start", "effect start", width=165, help="The intervention's first day.")
            memory.date("End", "effect end", width=165, help="Leave empty if it is still running.")
    dates = {name: memory.values.get(f"effect {name}") for name in ("start", "end")}
    if not any(what.values()) or not (stage == "plan" or dates["start"]):
        wanted = "what would be treated" if stage == "plan" else "what was treated, and the start"
        st.info(f"Choose {wanted}.")
        st.button("See a simulated example", on_click=choose, args=("sample:intervention",))
        return
    single = bool(what.get("everywhere"))
    options = page.remembered(
        EffectOptions,
        **what,
        **({"plan": True} if stage == "plan" else dates),
        by=None if single else _remembered(page, "by"),
        nearby=None if single else _conditions(page, "nearby"),
        controls=_control_columns(page) if single else _conditions(page, "controls"),
    )
    page.show(report, options, settings=lambda page: _settings(page, single))


def _what_was_treated(page: Page) -> dict[str, Any]:
    located = page.kind == "incidents" and has_coordinates(page.data)
    ways = [way for way in WAYS if located or way in ("treated", "everywhere")]
    if page.kind != "incidents" and len(set(page.data.start)) == len(page.data.start):
        ways = ["everywhere"]
    way = page.memory.choice(
        "What was treated", "effect way", ways, format_func=WAYS.get, width=195
    )
    if way == "treated":
        return {way: _choose_values(page, "treated", "Column", "Treated values")}
    if way == "polygons":
        explanation = "GeoJSON, a zipped shapefile or a GeoPackage of the treated places"
        with st.container(width=420):
            return {way: side_file(page.memory, "Treated polygons", explanation)}
    if way == "spots":
        names = [saved.name for saved in saved_spots(page.store)]
        if not names:
            st.caption("No list is saved yet. Save one on the Hot spots page.")
        return {way: names and page.memory.choice("Hot spots", "effect spots", names, width=240)}
    if page.kind != "incidents":
        page.memory.several(
            "Control columns", "effect control columns", _other_columns(page), width=280,
            placeholder="None", help="Series that the intervention did not touch.",
        )  # fmt: skip
    return {way: True}


def _other_columns(page: Page) -> list[str]:
    roles = page.reading.report.columns
    used = {*roles.get("period", ()), *roles.get("count", ())}
    return [header for header in page.reading.headers if header not in used]


def _control_columns(page: Page) -> list[str] | None:
    chosen = page.memory.values.get("effect control columns", ())
    return [name for name in chosen if name in _other_columns(page)] or None


def _remembered(page: Page, item: str) -> str | None:
    """The column chosen for something, if the file still has it."""
    usual = page.reading.report.columns.get("area", (None,))[0] if item != "by" else None
    column = page.memory.values.get(f"effect {item}", usual)
    return column if column in page.reading.headers else None


def _conditions(page: Page, item: str) -> list[str] | None:
    column = _remembered(page, item)
    values = page.memory.values.get(f"effect {item} {column}", ()) if column else ()
    known = set(named_by(page.reading, column)[1]) if column and values else set()
    return [f"{column}={value}" for value in values if value in known] or None


def _choose_values(page: Page, item: str, label: str, values_label: str) -> list[str] | None:
    column = page.memory.choice(
        label, f"effect {item}", ["", *_other_columns(page)], default=_remembered(page, item),
        format_func=lambda header: header or "Choose", width=150,
    )  # fmt: skip
    if column:
        values = sorted(named_by(page.reading, column)[1], key=lambda v: v.zfill(20 * v.isdigit()))
        page.memory.several(values_label, f"effect {item} {column}", values, width=210)
    return _conditions(page, item)


def _settings(page: Page, single: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if not single:
            page.memory.choice(
                "Units by", "effect by", ["", *_other_columns(page)], width=220,
                format_func=lambda header: header or "Automatic",
                help="The column whose values are compared, such as the beat or the block.",
            )  # fmt: skip
            page.control(EffectOptions, "method", METHODS)
        hint = "A long run of zeros in a busy unit is otherwise taken for a gap in the records."
        page.control(EffectOptions, "zeros_are_real", help=hint)
    if single:
        return
    if page.kind == "incidents" and has_coordinates(page.data):
        with st.container(horizontal=True):
            hint = "Ground this near to what was treated is checked for displacement."
            page.control(EffectOptions, "buffer", step=50, help=hint)
            hint = "Compare squares of this width, where no column names the units."
            page.control(EffectOptions, "cell", step=50, placeholder="Automatic", help=hint)
    with st.container(horizontal=True):
        _choose_values(page, "nearby", "Nearby, by", "Nearby units")
        _choose_values(page, "controls", "Controls, by", "Only these controls")
