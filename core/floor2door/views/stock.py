"""Units that lie waiting in the plant, over time."""

from collections import defaultdict
from itertools import accumulate, pairwise

import plotly.graph_objects as go

from floor2door.model import Evaluation, Operation, Plan, Problem
from floor2door.views.style import BLUE, ORANGE, styled
from floor2door.views.time_axis import position, time_axis


def stock_levels(problem: Problem, plan: Plan, evaluation: Evaluation) -> list[tuple[float, float, float]]:
    """(time, units between steps, finished units) from each moment at which a level changes."""
    moves: dict[float, list[float]] = defaultdict(lambda: [0.0, 0.0])

    def hold(kind: int, order: str, start: float, end: float) -> None:
        if start < end:
            moves[start][kind] += problem.order[order].quantity
            moves[end][kind] -= problem.order[order].quantity

    steps: dict[str, list[Operation]] = defaultdict(list)
    for operation in sorted(plan.operations, key=lambda operation: operation.step):
        steps[operation.order].append(operation)
    for order, delivery in evaluation.deliveries.items():
        if problem.order[order].in_progress and steps[order]:
            hold(0, order, problem.order[order].release, steps[order][0].start)
        for before, after in pairwise(steps[order]):
            hold(0, order, before.end + problem.waits.get((order, before.step), 0.0), after.start)
        if delivery.trip is not None:
            hold(1, order, delivery.completion, plan.trips[delivery.trip].departure)
    times = sorted(moves)
    waiting, finished = (accumulate([moves[time][kind] for time in times]) for kind in (0, 1))
    return [(time, round(a, 6), round(b, 6)) for time, a, b in zip(times, waiting, finished, strict=True)]


def stock_chart(problem: Problem, plan: Plan, evaluation: Evaluation) -> go.Figure:
    levels = stock_levels(problem, plan, evaluation)
    times = [position(problem, level[0]) for level in levels]
    figure = go.Figure()
    for kind, name, colour, pattern in ((1, "Between steps", BLUE, ""), (2, "Finished", ORANGE, "/")):
        figure.add_scatter(
            name=name,
            x=times,
            y=[level[kind] for level in levels],
            mode="lines",
            stackgroup="stock",
            line={"shape": "hv", "color": colour, "width": 1},
            fillpattern={"shape": pattern, "fillmode": "overlay"},
        )
    return styled(
        figure,
        height=280,
        hovermode="x unified",
        legend={"traceorder": "normal"},
        xaxis=time_axis(problem),
        yaxis={"title": "Units waiting"},
    )
