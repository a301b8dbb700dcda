"""Puts figures and maps on a page, and reports clicks on them."""

import os
from collections.abc import Callable, Collection
from typing import Any

import plotly.graph_objects as go
import streamlit as st
from streamlit_folium import st_folium

from floor2door.model import Evaluation, Plan, Problem
from floor2door.views.orders import Highlight
from floor2door.views.places import map_kind
from floor2door.views.route_map import Tiles, base_map, route_layer
from pages.parts.state import workspace
from pages.parts.widgets import noted

_CONFIG = {
    "displaylogo": False,
    "modeBarButtons": [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
    "toImageButtonOptions": {"filename": "floor2door", "scale": 2},
}


def chart(figure: go.Figure, key: str, on_click: Callable[[Any], None] | None = None) -> None:
    """`on_click` gets the first `customdata` value of the mark that was clicked."""
    if on_click is None:
        st.plotly_chart(figure, key=key, config=_CONFIG)
        return
    # A chart remembers its selection and ignores a second click on it, so each click gets a new chart.
    clicks = f"{key}_clicks"
    widget = f"{key}_{st.session_state.get(clicks, 0)}"

    def clicked() -> None:
        st.session_state[clicks] = st.session_state.get(clicks, 0) + 1
        for point in st.session_state[widget]["selection"]["points"][:1]:
            if (data := point.get("customdata")) and data[0] is not None:
                on_click(data[0])

    st.plotly_chart(figure, key=widget, config=_CONFIG, on_select=clicked, selection_mode="points")


def show_map(
    problem: Problem,
    plan: Plan | None = None,
    evaluation: Evaluation | None = None,
    highlight: Highlight = None,
    *,
    trips: Collection[int] | None = None,
    key: str = "map",
    height: int = 420,
    on_click: Callable[[str], None] | None = None,
) -> None:
    """The routes, or without a plan the customers. `on_click` gets the order of a stop."""
    space = workspace()

    def clicked() -> None:
        feature = st.session_state[key].get("last_active_drawing") or {}
        index = feature.get("properties", {}).get("order")
        if on_click and isinstance(index, int) and 0 <= index < len(problem.orders):
            on_click(problem.orders[index].id)

    # The routes go in as a layer of their own, so that another plan neither reloads the map nor moves it.
    st_folium(
        base_map(problem, _tiles() if space.notes.get("map.tiles") else None),
        feature_group_to_add=route_layer(problem, plan, evaluation, highlight, trips),
        key=key,
        height=height,
        use_container_width=True,
        returned_objects=["last_active_drawing", "last_object_clicked_count"] if on_click else [],
        on_change=clicked,
    )
    if map_kind(problem) == "geographic":
        st.toggle(
            "Street map behind",
            help="Loads map tiles from the internet, which tells their server what area you look at.",
            **noted(space, "map.tiles", False, key=f"{key}_tiles"),
        )


def _tiles() -> Tiles:
    if url := os.environ.get("FLOOR2DOOR_TILES"):
        return Tiles(url, os.environ.get("FLOOR2DOOR_TILES_CREDIT") or Tiles().attribution)
    return Tiles()
