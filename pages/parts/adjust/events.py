"""Quick forms for what can happen during the day. Each gives the change to make to the data."""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import streamlit as st

from floor2door.model import InputError, Order, Problem
from floor2door.tables import Dataset, format_time
from floor2door.views.formats import when
from floor2door.views.orders import order_title
from pages.parts.adjust.fields import moment, order_field
from pages.parts.state import Workspace

_OF_THE_CUSTOMER = ("customer", "agent", "service_minutes")
_OF_THE_PRODUCT = (
    *("product", "family", "processing_minutes", "early_weight", "late_weight"),
    *("wip_cost", "stock_cost", "late_penalty", "carrier_penalty"),
)


class Event(NamedTuple):
    label: str
    apply: Callable[[Dataset], Dataset]
    """Raises InputError if the form is not filled in as it must be."""


def breakdown(space: Workspace, problem: Problem, now: float) -> Event:
    machine = st.selectbox("Machine", list(problem.machine), help="The machine that has stopped.", width=230)
    since = moment(space, problem, "Down from", f"from.{now}", now, "A step in progress pauses here.")
    until = moment(space, problem, "Down until", f"until.{since}", since + 120, "When it will run again.")

    def apply(dataset: Dataset) -> Dataset:
        if until <= since:
            raise InputError("The breakdown must end after it begins.")
        row = {"machine": machine, "from": format_time(problem, since), "to": format_time(problem, until)}
        return dataset.with_rows("downtime", [row])

    return Event(f"{machine} down until {when(problem, until)}", apply)


def cancellation(space: Workspace, problem: Problem, now: float) -> Event:
    orders = st.multiselect(
        "Cancelled orders",
        list(problem.order),
        format_func=lambda order: order_title(problem.order[order]),
        help="They are taken out of the data. A step in progress stops; a trip that has left goes on.",
        width=520,
    )

    def apply(dataset: Dataset) -> Dataset:
        if not orders:
            raise InputError("Choose the orders to cancel.")
        for order in orders:
            dataset = _keep_site(dataset, problem, order)
            for table in ("orders", "operations", "pins"):
                dataset = dataset.without_rows(table, "order", order)
        return dataset

    return Event(f"{', '.join(orders[:3])}{' and more' * (len(orders) > 3)} cancelled", apply)


def _keep_site(dataset: Dataset, problem: Problem, name: str) -> Dataset:
    """Other orders for a site may rely on the coordinates in the row that is about to go."""
    site = problem.order[name].site
    place = _coordinates(problem, site)
    staying = {row.get("order") for row in dataset.rows("orders")} - {name}
    heir = next((order.id for order in problem.orders if order.site == site and order.id in staying), None)
    if heir is not None and _row(dataset, name).keys() & place.keys():
        for column, text in place.items():
            dataset = dataset.with_cell("orders", heir, column, text)
    return dataset


def rush_order(space: Workspace, problem: Problem, now: float) -> Event:
    free = next(name for number in count(1) if (name := f"RUSH-{number}") not in problem.order)
    name = st.text_input("New order", free, help="A name that no other order has.", width=140).strip()
    orders = list(problem.order)
    like = order_field(
        problem, "Made like", orders, "It takes this order's product, steps and weights.", title=_with_product
    )
    to = order_field(
        problem,
        "Delivered like",
        orders,
        "It goes to this order's customer. For a new address, add the order on the Data page.",
    )
    quantity = st.number_input(
        "Quantity",
        0.0,
        value=float(like.quantity),
        step=1.0,
        format="%g",
        help="How many are made.",
        width=120,
    )
    size = st.number_input(
        "Size", 0.0, value=float(like.size), step=1.0, format="%g", help="Its load on a vehicle.", width=120
    )
    due = moment(
        space, problem, "Due", f"due.{now}", now + 240, "The latest time of delivery that is not late."
    )

    def apply(dataset: Dataset) -> Dataset:
        if not name or name in problem.order:
            raise InputError("Give the rush order a name that no other order has.")
        own = {"order": name, "quantity": repr(quantity), "size": repr(size)}
        times = {"release": format_time(problem, max(now, 0.0)), "due": format_time(problem, due)}
        return _with_order(dataset, like, to, own | times)

    return Event(f"rush order {name}", apply)


def _with_product(order: Order) -> str:
    return f"{order.id} · {order.product}" if order.product else order.id


def _with_order(dataset: Dataset, like: Order, to: Order, own: dict[str, str]) -> Dataset:
    row = {column: text for column, text in _row(dataset, like.id).items() if column in _OF_THE_PRODUCT}
    row |= {column: text for column, text in _row(dataset, to.id).items() if column in _OF_THE_CUSTOMER}
    steps = [
        step | {"order": own["order"]} for step in dataset.rows("operations") if step.get("order") == like.id
    ]
    dataset = dataset.with_rows("orders", [row | own | {"site": to.site}])
    return dataset.with_rows("operations", steps) if steps else dataset


def _row(dataset: Dataset, order: str) -> dict[str, str]:
    """The filled cells of an order's row."""
    row = next((row for row in dataset.rows("orders") if row.get("order") == order), {})
    return {column: text for column, text in row.items() if text}


def _coordinates(problem: Problem, name: str) -> dict[str, str]:
    site = problem.sites[problem.site_index[name]]
    given = {"lat": site.lat, "lon": site.lon, "x": site.x, "y": site.y}
    return {column: repr(value) for column, value in given.items() if value is not None}


def other_change(space: Workspace, problem: Problem, now: float) -> Event:
    st.caption(
        "Change any table on the Data page, such as a vehicle less or a new due time, and replan here."
    )
    return Event("replanned", lambda dataset: dataset)
