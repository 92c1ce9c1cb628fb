"""A map on a page."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

import streamlit as st

from incidentlab.charts import map_on_page
from incidentlab.charts.chart import Shapes
from incidentlab.charts.map import Map

Click = Callable[[str], None] | None
TILES = "This asks a tile server (CARTO) for the map, which tells it the area in view."


def show_map(name: str, layer: Map | Shapes, on_click: Click) -> None:
    """`on_click` is given the key of a clicked polygon or label."""
    key, toggle = f"figure-{name}", f"streets-{name}"
    dark = st.context.theme.type == "dark"
    if isinstance(layer, Shapes):
        shapes = import_module("incidentlab.charts.shapes_on_page")
        _show_deck(shapes.deck(layer), shapes.HEIGHT, key, on_click)
        st.html(shapes.legend(layer))
        return
    if (plane := layer.backdrop.plane) and st.session_state.get(toggle):
        tiles = import_module("incidentlab.charts.map_on_tiles")
        _show_deck(tiles.deck(layer, plane), layer.height, f"{key}-on-tiles", on_click)
    else:
        _show_figure(map_on_page.map_figure(layer, dark), key, on_click)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html(map_on_page.legend(layer, dark, bool(on_click) and not layer.small))
        if plane and not layer.small:
            st.toggle("Online street map", help=TILES, key=toggle)


def _show_figure(figure: Any, key: str, on_click: Click) -> None:
    def clicked() -> None:
        for point in st.session_state[key].selection.points[:1]:
            if on_click and point.get("customdata"):
                on_click(point["customdata"])

    on_select: Any = clicked if on_click else "ignore"
    look: dict = {"config": map_on_page.CONFIG, "selection_mode": "points", "alt": "Map"}
    st.plotly_chart(figure, key=key, on_select=on_select, **look)


def _show_deck(deck: Any, height: int, key: str, on_click: Click) -> None:
    def clicked() -> None:
        for picked in st.session_state[key].selection.objects.values():
            if on_click and picked and picked[0].get("key"):
                on_click(picked[0]["key"])

    # The map's own toolbar appears above it, and would cover the Export button.
    st.space("xsmall")
    on_select: Any = clicked if on_click else "ignore"
    st.pydeck_chart(deck, height=height, key=key, on_select=on_select)
