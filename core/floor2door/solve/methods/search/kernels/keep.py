"""Keeping the best solution and the undominated ones."""

from math import inf

from floor2door.solve.engine.jit import inner
from floor2door.solve.methods.search.kernels.context import Context
from floor2door.solve.methods.search.kernels.inputs import TINY
from floor2door.solve.methods.search.kernels.journal import save_as_best
from floor2door.solve.methods.search.kernels.workspace import COST, FIRST_AGENT, MOVED


@inner
def _differs(new: float, old: float) -> bool:
    return abs(new - old) > TINY * max(1.0, abs(new))


@inner
def keep_if_best(c: Context) -> None:
    """Rank by the excess over the limits, then by the objectives, then by what breaks ties."""
    control = c.control
    excess = first = second = 0.0
    if c.figures[COST].value == inf:
        return
    for figure in c.figures:
        if figure.value > figure.limit and _differs(figure.value, figure.limit):
            excess += figure.value - figure.limit
        first += figure.first_weight * figure.value
        second += figure.second_weight * figure.value
    control.violation += first < control.floor and _differs(first, control.floor)
    excess += 1e9 * control.violation
    if excess == 0 and control.axis >= 0:
        _archive(c)
    if _beats_best(c, excess, first, second):
        for figure in c.figures:
            figure.best = figure.value
        control.best_excess, control.best_first, control.best_second = excess, first, second
        control.best_violation = control.violation
        save_as_best(c)


@inner
def _beats_best(c: Context, excess: float, first: float, second: float) -> bool:
    control = c.control
    for new, old in (
        (excess, control.best_excess),
        (first, control.best_first),
        (second, control.best_second),
    ):
        if _differs(new, old):
            return new < old
    if c.settings.breaks_ties:
        for f in range(MOVED, FIRST_AGENT):
            if _differs(c.figures[f].value, c.figures[f].best):
                return c.figures[f].value < c.figures[f].best
    return False


@inner
def _archive(c: Context) -> None:
    """Keep the solution unless one kept dominates it. A full archive drops the least useful one."""
    points, cost, axis = c.points, c.figures[COST].value, c.figures[c.control.axis].value
    for point in points:
        if point.cost <= cost + TINY * abs(cost) and point.axis <= axis + TINY * axis:
            return
    free = -1
    for k in range(len(points)):
        if points[k].cost >= cost - TINY * abs(cost) and points[k].axis >= axis - TINY * axis:
            points[k].cost = points[k].axis = inf
            free = k
    if free < 0:
        free = _least_useful(c)
    points[free].cost, points[free].axis, points[free].new = cost, axis, True
    for k in range(len(c.raw)):
        c.archive[free, k] = c.raw[k]
    c.control.effort += len(c.raw) / 50


@inner
def _least_useful(c: Context) -> int:
    """The point that alone dominates the smallest area, with lateness by ratio; never one of the two ends."""
    least, chosen = inf, 0
    for k in range(len(c.points)):
        point, width, height = c.points[k], inf, inf
        for other in c.points:
            if other.cost > point.cost:
                width = min(width, other.cost - point.cost)
            if other.axis > point.axis:
                height = min(height, (other.axis - point.axis) / (other.axis + point.axis))
        if width * height < least:
            least, chosen = width * height, k
    return chosen
