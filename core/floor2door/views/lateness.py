"""Why orders are late or early: one bar for each, split by cause."""

from collections.abc import Sequence

import plotly.graph_objects as go

from floor2door.evaluate import Part, Reasons
from floor2door.evaluate.lateness.causes import Cause
from floor2door.views.escape import plain
from floor2door.views.style import (
    BLUE,
    GREEN,
    GREY,
    OLIVE,
    ORANGE,
    PINK,
    SAND,
    SKY,
    VIOLET,
    axis_label,
    styled,
)
from floor2door.wording import duration

# In the sequence an order meets them. Late and early orders never share a chart, so they share colours.
_LOOKS: dict[Cause, tuple[str, str]] = {
    "alone": (GREY, ""),
    "release": (GREY, "/"),
    "queue": (BLUE, ""),
    "changeover": (SKY, ""),
    "slower-machine": (BLUE, "/"),
    "closed": (VIOLET, ""),
    "other-order": (PINK, ""),
    "vehicle": (ORANGE, ""),
    "full-day": (ORANGE, "x"),
    "booking": (ORANGE, "/"),
    "opening-hours": (VIOLET, "/"),
    "held": (SAND, ""),
    "earlier-stops": (GREEN, ""),
    "road": (OLIVE, ""),
    "not-held": (SAND, ""),
    "no-waiting": (GREY, ""),
    "due-order": (PINK, ""),
    "next-trip": (ORANGE, ""),
    "next-step": (BLUE, ""),
    "in-stock": (GREY, "/"),
    "hours": (VIOLET, ""),
}


def lateness_chart(orders: Sequence[Reasons]) -> go.Figure:
    """The orders from top to bottom. They must be all late or all early."""
    figure = go.Figure()
    for cause, (colour, pattern) in _LOOKS.items():
        bars: list[tuple[int, Part]] = [
            (row, part) for row, entry in enumerate(orders) for part in entry.parts if part.cause == cause
        ]
        if bars:
            figure.add_bar(
                name=bars[0][1].heading,
                orientation="h",
                y=[row for row, _ in bars],
                x=[part.minutes for _, part in bars],
                marker={"color": colour, "pattern": {"shape": pattern}},
                hovertext=[
                    f"<b>{plain(orders[row].order)}</b><br>{plain(part.text)}: {duration(part.minutes)}"
                    for row, part in bars
                ],
                hoverinfo="text",
            )
    labels = [plain(axis_label(entry.order)) for entry in orders]
    return styled(
        figure,
        height=130 + 26 * len(orders),
        barmode="stack",
        showlegend=True,
        legend_traceorder="normal",
        xaxis_title="Minutes late" if all(entry.late for entry in orders) else "Minutes early",
        yaxis={"tickvals": list(range(len(orders))), "ticktext": labels, "autorange": "reversed"},
    )
