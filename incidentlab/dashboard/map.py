"""A map on a page."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from incidentlab.charts import map_on_page, shapes_on_page
from incidentlab.charts.chart import Shapes
from incidentlab.charts.map import Map

BASEMAP = "This asks a tile server (CARTO) for the map, which tells it the area in view."


def show_map(name: str, layer: Map | Shapes, on_click: Callable[[str], None] | None) -> None:
    """`on_click` is given the key of a clicked polygon or label."""
    key, toggle = f"figure-{name}", f"streets-{name}"
    dark = st.context.theme.type == "dark"

    def clicked() -> None:
        for picked in st.session_state[key].selection.objects.values():
            if on_click and picked and picked[0].get("key"):
                on_click(picked[0]["key"])

    # The map's own toolbar appears above it, and would cover the Export button.
    st.space("xsmall")
    on_select: Any = clicked if on_click else "ignore"
    if isinstance(layer, Shapes):
        height = shapes_on_page.HEIGHT
        st.pydeck_chart(shapes_on_page.deck(layer), height=height, key=key, on_select=on_select)
        st.html(shapes_on_page.legend(layer))
        return
    basemap = bool(layer.backdrop.plane and st.session_state.get(toggle))
    drawn = map_on_page.deck(layer, dark, basemap)
    st.pydeck_chart(drawn, height=layer.height, key=key, on_select=on_select)
    st.html(map_on_page.legend(layer, dark))
    if layer.backdrop.plane:
        st.toggle("Online street map", help=BASEMAP, key=toggle)
