"""Inputs that the tools share."""

from collections.abc import Callable

import streamlit as st

from floor2door.model import Order, Problem
from floor2door.views.orders import order_title


def order_field(
    problem: Problem,
    label: str,
    orders: list[str],
    help: str,
    first: str | None = None,
    title: Callable[[Order], str] = order_title,
) -> Order:
    """A choice of one of `orders`, which must not be empty. It stays while the order is on offer."""
    key = f"adjust.order.{label}.{help}"
    if st.session_state.get(key) not in orders:
        st.session_state[key] = first if first in orders else orders[0]
    name = st.selectbox(
        label,
        orders,
        format_func=lambda order: title(problem.order[order]),
        help=help,
        width=260,
        key=key,
    )
    return problem.order[name]
