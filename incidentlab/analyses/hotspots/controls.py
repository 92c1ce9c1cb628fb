import streamlit as st

from engine import InputError
from engine.geography import has_coordinates
from engine.hotspots import Hotspots, save_spots, saved_spots
from engine.hotspots.saved import forget_spots
from incidentlab.analyses.hotspots import report, words
from incidentlab.analyses.hotspots.options import HotspotOptions
from incidentlab.dashboard.items import show_items
from incidentlab.dashboard.page import Page
from incidentlab.dashboard.surroundings import show_surroundings
from incidentlab.dashboard.text import inert
from incidentlab.words.dates import day_name
from incidentlab.words.numbers import plural

OPENED = "spot opened"


def show(page: Page) -> None:
    located = has_coordinates(page.data)
    offences = _settings(page, located)
    options = page.remembered(HotspotOptions, offence=offences or None)
    held: list[Hotspots] = []

    def found() -> Hotspots:
        if not held:
            held.append(report.hot_spots(page, options))
        return held[0]

    def open_spot(rank: str) -> None:
        st.session_state[OPENED] = int(rank)

    page.on_click |= dict.fromkeys(("hot-spots", "top-spots", "spots"), open_spot)
    page.show(
        report.report,
        options,
        controls={
            report.VISITS: _visits,
            report.LIST: lambda _: _chooser(found()),
            report.BY_HOUR: _by_hour,
            report.FILES: lambda _: _saving(page, found()),
        },
    )
    if (rank := st.session_state.pop(OPENED, None)) and located and rank <= len(found().spots):
        spot = found().spots[rank - 1]
        details = st.dialog(inert(f"Spot {rank}: {words.full_name(spot)}"), width="large")
        details(show_items)(report.spot_details(page, found(), spot), page.provenance(options))


def _settings(page: Page, located: bool) -> list[str]:
    offences = []
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if "offence" in page.data.details:
            counts = page.data.details["offence"].value_counts()
            hint = "Spots are chosen for these. The other offences still serve as evidence."
            offences = page.memory.several(
                "Target", "hot spot offences", list(counts.index[counts > 0]),
                placeholder="All offences", help=hint,
            )  # fmt: skip
        page.control(HotspotOptions, "horizon", width=130)
        if located:
            hint = "All the spots together. By default, 1% of the land with incidents."
            look: dict = {"min_value": 0.001, "step": 0.5, "placeholder": "1% of the land"}
            page.control(HotspotOptions, "cover", width=190, help=hint, **look)
        with st.popover("Map and spots"):
            if located:
                page.control(HotspotOptions, "width", step=10)
                hint = "A station, a hospital or a geocoder's default can pass for a hot spot."
                page.control(HotspotOptions, "leave_out_stacked", help=hint)
            show_surroundings(page.surroundings, page.data)
    return offences


def _visits(page: Page) -> None:
    with st.container(horizontal=True):
        page.control(HotspotOptions, "visits")
        page.control(HotspotOptions, "visit_minutes")
        page.control(HotspotOptions, "visit_hours", placeholder="Any; or such as 18-2")


def _by_hour(page: Page) -> None:
    with st.container(horizontal=True):
        page.control(HotspotOptions, "hours", draw=st.slider, width="stretch")
        page.control(HotspotOptions, "cell", {m: f"{m:,} m" for m in (250, 500, 1000, 2000)})


def _chooser(found: Hotspots) -> None:
    """The way to a spot's details by keyboard."""

    def chosen() -> None:
        st.session_state[OPENED] = st.session_state["spot chosen"]
        st.session_state["spot chosen"] = None

    names = {spot.rank: f"{spot.rank}. {spot.name}" for spot in found.spots}
    st.selectbox(
        "Open a spot", names, None, names.__getitem__, "spot chosen", on_change=chosen, width=400
    )


def _saving(page: Page, found: Hotspots) -> None:
    if found.plane:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            hint = "Later, with newer data, you can ask whether patrols in these spots worked."
            usual = f"Spots from {day_name(found.first_day)}"
            name = st.text_input("Save the spots as", usual, help=hint, width=320)
            count = len(found.spots)
            top = st.number_input("How many of them", 1, count, count, width=160)
            if st.button("Save"):
                try:
                    save_spots(page.store, name, found, page.reading.source.sha256, top)
                except OSError as error:
                    raise InputError(
                        f"The store cannot be written to ({error.strerror})."
                    ) from error
    for saved in saved_spots(page.store):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(inert(f'Saved: "{saved.name}", {plural(len(saved.features), "spot")}.'))
            remove = (page.store, saved.name)
            st.button("Delete", key=f"forget {saved.name}", on_click=forget_spots, args=remove)
    page.control(HotspotOptions, "sheets", help="0 gives every spot a sheet.")
