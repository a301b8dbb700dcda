"""The manufacturer's and the carrier's books."""

from collections.abc import Sequence
from textwrap import wrap
from typing import NamedTuple

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from floor2door.model import Accounts, Evaluation, Kpis, Plan, Problem, Result
from floor2door.views.escape import plain
from floor2door.views.style import BLUE, GREEN, GREY, ORANGE, styled
from floor2door.wording import money, money_title

_MOST_ORDERS = 30

_LABEL_WIDTH = 10
"""In characters. Plotly would slant a longer label, which would then run under the legend."""


class Entry(NamedTuple):
    label: str
    amount: float
    """What it costs this party; income is negative."""
    payment: bool = False
    """Whether it passes between the two parties."""


def books(kpis: Kpis, accounts: Accounts) -> dict[str, list[Entry]]:
    """Each party's entries. They add up to its cost."""
    return {
        "Manufacturer": [
            Entry("Production", kpis.production_cost),
            *([Entry("Orders left out", kpis.skip_cost)] if kpis.skip_cost else []),
            Entry("Work in progress", accounts.wip_cost),
            Entry("Finished stock", accounts.stock_cost),
            Entry("Late penalties", accounts.late_penalty),
            Entry("Hire paid", accounts.hire, payment=True),
            Entry("Refund received", -accounts.refund, payment=True),
        ],
        "Carrier": [
            Entry("Delivery", kpis.delivery_cost),
            Entry("Hire received", -accounts.hire, payment=True),
            Entry("Refund paid", accounts.refund, payment=True),
        ],
    }


def accounts_chart(problem: Problem, kpis: Kpis, accounts: Accounts) -> go.Figure:
    """Both books side by side on one scale, each running from entry to entry to its net cost."""
    parties = books(kpis, accounts)
    figure = make_subplots(cols=2, shared_yaxes=True, column_widths=[7, 4], subplot_titles=list(parties))
    for column, entries in enumerate(parties.values(), 1):
        bars, total = [], 0.0
        for entry in entries:
            kind = "Payment between the two" if entry.payment else "Own cost"
            bars.append((kind, entry.label, total, entry.amount))
            total += entry.amount
        bars.append(("Net cost", "Net cost", 0.0, total))
        for kind, marker in _KINDS.items():
            _, labels, bases, amounts = zip(*(bar for bar in bars if bar[0] == kind), strict=True)
            figure.add_bar(
                name=kind,
                x=["<br>".join(wrap(label, _LABEL_WIDTH)) for label in labels],
                base=bases,
                y=amounts,
                marker=marker,
                text=[plain(money(problem, amount)) for amount in amounts],
                textposition="outside",
                cliponaxis=False,
                hoverinfo="skip",
                showlegend=column == 1,
                row=1,
                col=column,
            )
    legend = {"y": -0.22, "yanchor": "top", "itemclick": False, "itemdoubleclick": False}
    title = plain(money_title(problem, "Cost"))
    return styled(
        figure, height=360, margin={"t": 44}, barmode="overlay", legend=legend, yaxis={"title": title}
    )


_KINDS = {
    "Own cost": {"color": BLUE},
    "Payment between the two": {"color": ORANGE, "pattern": {"shape": "/", "fillmode": "overlay"}},
    "Net cost": {"color": GREY},
}


def penalties(
    problem: Problem, plan: Plan, evaluation: Evaluation, promise: float
) -> dict[str, tuple[float, float]]:
    """Each order's late penalty: as estimated from the promise, and as it turns out."""
    found = {}
    for delivery in evaluation.deliveries.values():
        order = problem.order[delivery.order]
        time = delivery.time if delivery.trip is None else plan.trips[delivery.trip].departure + promise
        expected = max(0.0, time - order.due)
        found[order.id] = (order.late_penalty * expected, order.late_penalty * delivery.tardiness)
    return found


def penalties_chart(problem: Problem, plan: Plan, evaluation: Evaluation, promise: float) -> go.Figure:
    """The orders with the largest penalties."""
    found = penalties(problem, plan, evaluation, promise)
    orders = sorted((order for order in found if any(found[order])), key=lambda order: -max(found[order]))
    orders = orders[:_MOST_ORDERS]
    figure = go.Figure()
    for side, (name, marker) in enumerate([("Estimated", _KINDS["Net cost"]), ("Real", _KINDS["Own cost"])]):
        amounts = [found[order][side] for order in orders]
        figure.add_bar(name=name, x=[plain(order) for order in orders], y=amounts, marker=marker)
    title = plain(money_title(problem, "Late penalty"))
    return styled(
        figure, height=280, hovermode="x unified", xaxis={"type": "category"}, yaxis={"title": title}
    )


def promise_chart(problem: Problem, results: Sequence[Result]) -> go.Figure:
    """Both parties' costs, with one result for each promise."""
    known = [(r.scenario.promise, r.kpis.accounts) for r in results if r.kpis and r.kpis.accounts]
    figure = go.Figure()
    for name, costs, colour, symbol in (
        ("Manufacturer", [accounts.manufacturer_cost for _, accounts in known], BLUE, "circle"),
        ("Carrier", [accounts.carrier_cost for _, accounts in known], ORANGE, "square"),
        ("Both together", [a.manufacturer_cost + a.carrier_cost for _, a in known], GREEN, "diamond"),
    ):
        figure.add_scatter(
            name=name,
            x=[promise for promise, _ in known],
            y=costs,
            mode="lines+markers",
            line={"color": colour},
            marker={"symbol": symbol, "size": 9},
        )
    return styled(
        figure,
        hovermode="x unified",
        xaxis={"title": "Promised delivery time T (min after departure)", "zeroline": False},
        yaxis={"title": plain(money_title(problem, "Net cost")), "hoverformat": ",.2f"},
    )
