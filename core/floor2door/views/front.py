"""The trade-off between cost and punctuality."""

from math import hypot

import plotly.graph_objects as go

from floor2door.model import Front, Problem
from floor2door.tables.export.wording import traded
from floor2door.views.escape import plain
from floor2door.views.style import BLUE, CLEAR, ORANGE, styled
from floor2door.wording import count, money, money_title, number


def points(front: Front) -> list[tuple[float, float]]:
    """Each plan's (earliness and tardiness, or its agent's tardiness; total cost)."""
    costs = [result.kpis.total_cost for result in front.plans if result.kpis]
    return list(zip(traded(front)[1], costs, strict=True))


def balanced(front: Front) -> int:
    """The index of the plan nearest to having both the least cost and the least lateness.

    Each excess counts as a share of the largest figure, and not of the spread: where a few per cent of
    cost remove all lateness, a plan with half its orders late is no compromise that anyone would choose.
    The number of late orders counts too, since beside the cheapest plan's lateness any other looks small.
    """
    figures = list(zip(*points(front), strict=True))
    if front.agent is None:
        figures.append(tuple(result.kpis.late_orders for result in front.plans if result.kpis))
    plans = list(zip(*map(_excesses, figures), strict=True))
    return min(range(len(plans)), key=lambda index: (hypot(*plans[index]), plans[index]))


def _excesses(values: tuple[float, ...]) -> list[float]:
    return [(value - min(values)) / (max(values) or 1) for value in values]


def front_chart(problem: Problem, front: Front, picked: int | None = None) -> go.Figure:
    """A click on a plan gives `[its index in front.plans]`."""
    title = traded(front)[0]
    late, cost = zip(*points(front), strict=True)
    cards = [
        f"<b>{plain(money(problem, result.kpis.total_cost))}</b><br>{plain(title)}: {number(value)}<br>"
        + count(result.kpis.late_orders, "late order")
        + f", {count(result.kpis.trips, 'trip')}" * problem.has_deliveries
        for result, value in zip(front.plans, late, strict=True)
        if result.kpis
    ]
    figure = go.Figure()
    # Steps, because a limit between two plans allows only the more punctual one.
    figure.add_scatter(
        x=late, y=cost, mode="lines", line={"shape": "vh", "color": BLUE, "width": 1.5}, hoverinfo="skip"
    )
    if picked is not None:
        ring = {"size": 24, "color": CLEAR, "line": {"color": ORANGE, "width": 3.5}}
        figure.add_scatter(x=[late[picked]], y=[cost[picked]], mode="markers", marker=ring, hoverinfo="skip")
    figure.add_scatter(
        name="Plans",
        x=late,
        y=cost,
        mode="markers",
        marker={"size": 12, "color": BLUE},
        customdata=[[index] for index in range(len(late))],
        hovertext=cards,
        hoverinfo="text",
    )
    return styled(
        figure,
        height=270,
        margin={"t": 10},
        showlegend=False,
        xaxis={"title": plain(title), "fixedrange": True, "zeroline": False},
        yaxis={"title": plain(money_title(problem, "Total cost")), "fixedrange": True},
    )
