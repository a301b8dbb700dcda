"""Puts figures and maps on a page, and reports clicks on them."""

import os
import re
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

import plotly
import plotly.graph_objects as go
import streamlit as st
from streamlit.components.v1 import declare_component
from streamlit.components.v2 import component
from streamlit_folium import st_folium

from floor2door.model import Evaluation, Plan, Problem
from floor2door.views.orders import Highlight
from floor2door.views.places import map_kind
from floor2door.views.route_map import Tiles, base_map, route_layer
from pages.parts.shell.desk import workspace
from pages.parts.shell.widgets import noted
from pages.parts.shell.workspace import Workspace

_SCRIPT = Path(__file__).with_name("chart.js").read_text(encoding="utf-8")
_PLOTLY = Path(plotly.__file__).with_name("package_data")


def chart(figure: go.Figure, key: str, on_click: Callable[[Any], None] | None = None) -> None:
    """`on_click` gets the first `customdata` value of the mark that was clicked.

    `st.plotly_chart` starts afresh for each new figure, which loses the zoom, and draws it several times
    over. `chart.js` updates the chart in place.
    """
    # A key may hold a user's text, but Streamlit refuses a component's key with two underscores in a row.
    key = re.sub("_(?=_)", "_ ", key)

    def clicked() -> None:
        if on_click and (click := st.session_state[key].get("click")):
            on_click(click[0])

    # Declaring a component is how Streamlit is made to serve a folder: here Plotly's own copy of plotly.js.
    folder = declare_component("plotly", path=_PLOTLY).name
    data = {
        "library": f"component/{folder}/plotly.min.js?{plotly.__version__}",
        "figure": figure.to_json(validate=False),
        "height": figure.layout.height,
        "clickable": on_click is not None,
    }
    mount = component("chart", js=_SCRIPT, isolate_styles=False)
    mount(key=key, data=data, height=figure.layout.height, on_click_change=clicked)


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
        base_map(problem, tiles(space)),
        feature_group_to_add=route_layer(problem, plan, evaluation, highlight, trips),
        key=key,
        height=height,
        use_container_width=True,
        returned_objects=["last_active_drawing", "last_object_clicked_count"] if on_click else [],
        on_change=clicked,
    )
    if map_kind(problem) == "geographic":
        tiles_toggle(space, key)


def tiles_toggle(space: Workspace, key: str) -> None:
    st.toggle(
        "Street map behind",
        help="Loads map tiles from the internet, which tells their server what area you look at.",
        **noted(space, "map.tiles", False, key=f"{key}_tiles"),
    )


def tiles(space: Workspace) -> Tiles | None:
    if not space.notes.get("map.tiles"):
        return None
    if url := os.environ.get("FLOOR2DOOR_TILES"):
        return Tiles(url, os.environ.get("FLOOR2DOOR_TILES_CREDIT") or Tiles().attribution)
    return Tiles()
