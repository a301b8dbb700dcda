"""The constraints of `trips_per_day` and `cost_per_day`."""

from pyomo.core import quicksum

from floor2door.solve.instance import PLANT
from floor2door.solve.methods.milp.data import Data
from floor2door.solve.methods.milp.variables import Constraints, Sums, Variables, at_least, at_most


def departure_days(data: Data, v: Variables) -> Constraints:
    """Σ_d on_day[j,d] = 1;  day[j] = Σ d·on_day[j,d];  on_day[j,d] ⇒ depart[j] lies within day d"""
    on_day = v.binaries("on_day", ((j, d) for j, days in data.days.items() for d in days))
    for j, days in data.days.items():
        chosen = [(on_day[j, d], *data.instance.days.span(d)) for d in days]
        yield v.if_served(j, quicksum(x for x, _, _ in chosen) - 1) == 0
        yield v.if_served(j, v.day[j] - quicksum(d * on_day[j, d] for d in days)) == 0
        yield from at_least(v.depart[j], v.zero, *((x, first) for x, first, _ in chosen))
        yield from at_most(v.depart[j], v.zero, *((x, last) for x, _, last in chosen))


def same_days(data: Data, v: Variables) -> Constraints:
    """A trip leaves either on the day of its vehicle's trip before, or on a later day.

    same_day[i,j,r] ≤ reload[i,j,r];  same_day ⇒ day[j] ≤ day[i];  reload − same_day ⇒ day[j] ≥ day[i] + 1
    With the plant for i, the trip before is the last that the vehicle made before this plan.
    """
    reloaded = Sums(((j, r), x) for (_, j, r), x in v.reload.items())
    for (i, j, r), same_day in v.same_day.items():
        if i == PLANT:
            follows, before = v.leg[PLANT, j, r] - reloaded[j, r], v.zero
            day = data.instance.days.of(data.rows[r].vehicle.earlier_departures[-1])
        else:
            follows, before, day = v.reload[i, j, r], v.day[i], 0
        yield same_day <= follows
        yield from at_most(v.day[j], before, (same_day, day))
        yield from at_least(v.day[j], before, (follows - same_day, day + 1))


def trips_per_day(data: Data, v: Variables) -> Constraints:
    """Each order carries the number of its trip among those that its vehicle makes that day.

    next_stop[i,j] ⇒ turn[j] ≥ turn[i];  same_day[i,j,r] ⇒ turn[j] ≥ turn[i] + 1;  turn ≤ trips_per_day
    """
    if all(row.vehicle.trips_per_day is None for row in data.rows):
        return
    made = [len(row.vehicle.earlier_departures) for row in data.rows]
    most = [made[r] + row.most_trips for r, row in enumerate(data.rows)]
    most = [min(each, row.vehicle.trips_per_day or each) for each, row in zip(most, data.rows, strict=True)]
    turn = v.reals("turn", dict.fromkeys(v.depart, (1.0, max(most))))
    for j in turn:
        yield v.if_served(j, turn[j] - quicksum(most[r] * x for _, r, x in v.into[j])) <= 0
    for (i, j), next_stop in v.next_stop.items():
        yield from at_least(turn[j], turn[i], (next_stop, 0.0))
    for (i, j, r), same_day in v.same_day.items():
        before, step = (v.zero, made[r] + 1) if i == PLANT else (turn[i], 1)
        yield from at_least(turn[j], before, (same_day, step))
