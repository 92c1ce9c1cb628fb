"""Choosing the coordinate system of a file whose x and y are not degrees."""

import streamlit as st

from engine import InputError
from engine.inputs import offer_systems
from engine.inputs.points.locate import middle_of_grid
from engine.inputs.points.offers import SystemOffer, regions
from engine.inputs.points.systems import system_named
from incidentlab.dashboard.text import for_browser, inert
from incidentlab.dashboard.workspace import Workspace

UNITS = {"": "Not known", "m": "Metres", "ft": "Feet", "km": "Kilometres"}
MOST_OFFERS = 8


def system_controls(workspace: Workspace, roles: dict[str, tuple[str, ...]]) -> None:
    """Shown for a file with x and y, and for as long as a system or a unit is set."""
    memory = workspace.memory
    chosen, units = memory.values.get("crs"), memory.values.get("units")
    gridded = "x" in roles and "y" in roles
    if not (gridded or chosen or units):
        return
    st.subheader("Coordinate system", anchor=False)
    with st.container(horizontal=True):
        region = memory.choice(
            "Where are these incidents?",
            "region",
            ["", *regions()],
            format_func=lambda name: name or "Choose a state or country",
            width=260,
        )
        hint = "Whoever keeps your maps will know it."
        look = {"placeholder": "EPSG:2913", "help": hint, "width": 200}
        memory.widget(st.text_input, "Or the system's code", "crs", "", **look)
        hint = "Enough for distances between incidents, but not for laying them over a map."
        memory.choice(
            "Or only the unit", "units", list(UNITS), format_func=UNITS.get, help=hint, width=170
        )
    try:
        if chosen:
            st.caption(inert(f"In use: {system_named(chosen).name.replace('_', ' ')}."))
        if region and gridded:
            offers = _offers(*middle_of_grid(workspace.table, roles), region)
            _offer_buttons(workspace, offers, region)
    except InputError as error:
        st.warning(for_browser(error))


@st.cache_data(max_entries=16, show_spinner="Trying the systems")
def _offers(x: float, y: float, region: str) -> list[SystemOffer]:
    return offer_systems(x, y, region)[:MOST_OFFERS]


def _offer_buttons(workspace: Workspace, offers: list[SystemOffer], region: str) -> None:
    if not offers:
        st.warning(f"No known system puts these points in {region}. Check the X and Y columns.")
        return
    st.markdown("Choose the system that puts the middle of the incidents in your city.")
    for offer in offers:
        north = f"{abs(offer.latitude):.2f}° {'N' if offer.latitude >= 0 else 'S'}"
        east = f"{abs(offer.longitude):.2f}° {'E' if offer.longitude >= 0 else 'W'}"
        st.button(
            inert(f"{offer.name} ({offer.code}), at {north}, {east}"),
            type="primary" if workspace.memory.values.get("crs") == offer.code else "secondary",
            on_click=workspace.memory.set,
            args=("crs", offer.code),
        )
