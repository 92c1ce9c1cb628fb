"""Downloading, refreshing and extending a dataset, on the Data page."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import cache
from zoneinfo import available_timezones

import streamlit as st

from engine import InputError
from engine.inputs import Source
from engine.portals import PRESETS, Origin, extend, refresh
from engine.portals.kept import keep_download, origin_of, unfinished_in
from incidentlab.dashboard import visitor
from incidentlab.dashboard.chosen import choose, chosen_dataset, keep
from incidentlab.dashboard.memory import Memory
from incidentlab.dashboard.text import for_browser, inert
from incidentlab.dashboard.workspace import Workspace

EARLIEST = date(1900, 1, 1)


def download_control() -> None:
    with st.expander("Or download from an open-data portal"):
        if not visitor.may_download():
            st.write("This server's operator has not allowed downloads.")
            return
        preset = st.selectbox(
            "Source",
            ["", *PRESETS],
            format_func=lambda name: PRESETS[name][0] if name else "An address",
        )
        address = preset or st.text_input(
            "Address of the dataset",
            help="Its page or API address on Socrata, ArcGIS, CKAN, Carto or Opendatasoft, or a "
            "link to a file. A filter in the address is kept.",
        )
        with st.container(horizontal=True):
            first = st.date_input("First day", None, EARLIEST, format="YYYY-MM-DD")
            last = st.date_input("Last day", None, EARLIEST, format="YYYY-MM-DD")
            column = st.text_input("Date field", placeholder="The incident's start")
            zone = st.selectbox(
                "Local time zone",
                _zones(),
                None,
                placeholder="The portal's own",
                help="For a portal that gives its times in UTC. Days then end at local midnight.",
            )
            token = st.text_input(
                "App token", type="password", help="Optional, for Socrata. It is never stored."
            )
        st.caption(
            "This contacts the portal. With no dates it fetches everything, which can be large. "
            "The presets have not been tried against the live services."
        )
        if st.button("Download"):
            days = [str(day) if day else None for day in (first, last)]
            field = column.strip() or None
            _fetch(None, lambda: Origin(address, days[0], days[1], field, zone), token)


@cache
def _zones() -> list[str]:
    return sorted(available_timezones())


def _fetch(held: Source | None, origin: Callable[[], Origin], token: str | None) -> None:
    bar = st.progress(0.0, "Contacting the portal")

    def progress(done: float, step: str) -> None:
        bar.progress(done, step)

    try:
        source, used = refresh(held, origin(), token, progress, unfinished_in(visitor.store()))
        source = keep_download(visitor.store(), source, used)
    except (InputError, OSError) as error:
        bar.error(
            for_browser(
                str(error)
                if isinstance(error, InputError)
                else f"The store cannot be written to ({error.strerror})."
            )
        )
        return
    unchanged = held and held.sha256 == source.sha256
    _move_on(
        source,
        "Nothing is new or changed." if unchanged else f"Downloaded {source.name}.",
        bool(held),
    )
    st.rerun()


def _move_on(source: Source, said: str, same_data: bool) -> None:
    """Choose a new dataset. A later version of the same data keeps the user's choices."""
    dataset = keep(source)
    if same_data:
        memory = Memory(f"dataset {dataset}")
        for item, value in list(Memory(f"dataset {chosen_dataset()}").values.items()):
            if item not in ("encoding", "separator", "header_row", "sheet", "to"):
                memory.set(item, value)
    choose(dataset)
    st.session_state["fresh"] = said


def update_controls(workspace: Workspace) -> None:
    def accept() -> None:
        if upload := st.session_state["later export"]:
            try:
                source, replaced = extend(
                    workspace.source, Source(upload.name, upload.getvalue()), workspace.options
                )
            except InputError as error:
                st.session_state["refusal"] = str(error)
            else:
                _move_on(
                    source,
                    f"Extended. Earlier rows replaced by the later export: {replaced:,}.",
                    True,
                )

    if said := st.session_state.pop("fresh", None):
        st.success(inert(said))
    if not chosen_dataset().startswith("stored:"):
        return
    origin = origin_of(visitor.store(), workspace.source.sha256)
    with st.expander("Bring this dataset up to date"):
        st.file_uploader(
            "Add a later export with the same columns. The earlier version stays stored.",
            key="later export",
            on_change=accept,
        )
        if origin and visitor.may_download():
            token = st.text_input(
                "App token for the refresh",
                type="password",
                width=320,
                help="Optional. It is never stored.",
            )
            if st.button("Refresh", help="Fetch what is new or changed at the portal."):
                zone = workspace.options.timezone or origin.timezone
                _fetch(workspace.source, lambda: replace(origin, timezone=zone), token)
