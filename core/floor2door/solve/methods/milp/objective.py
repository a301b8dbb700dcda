"""Each term of an objective as a linear expression."""

from collections.abc import Callable, Mapping
from math import inf

from pyomo.core import quicksum

from floor2door.solve.instance import Objective, Term
from floor2door.solve.methods.milp.data import Data
from floor2door.solve.methods.milp.variables import Expr, Sums, Variables


def expression(data: Data, v: Variables, objective: Objective) -> Expr:
    return sum(weight * TERMS[term](data, v) for term, weight in objective.items())


def production(data: Data, v: Variables) -> Expr:
    """Σ rate·(minutes·on + setup·follows + setup·opens)"""
    minutes = [(p, data.pools[p].minutes[a], x) for (a, p), x in v.on.items()]
    minutes += [(p, data.setup(a, b, p), x) for (a, b, p), x in v.follows.items()]
    minutes += [(p, data.setup(None, b, p), x) for (b, p), x in v.opens.items()]
    return quicksum(data.pools[p].machine.cost_per_minute * m * x for p, m, x in minutes if m)


def delivery(data: Data, v: Variables) -> Expr:
    """Σ fixed_cost·units + Σ cost_per_day·(trips − Σ same_day) + Σ cost·leg"""
    fixed = quicksum(row.vehicle.fixed_cost * v.units[r] for r, row in enumerate(data.rows))
    days = Sums([*v.trips.items(), *((r, -same_day) for (_, _, r), same_day in v.same_day.items())])
    daily = quicksum(rate * days[r] for r, row in enumerate(data.rows) if (rate := row.vehicle.cost_per_day))
    return fixed + daily + quicksum(data.rows[r].cost[i][j] * leg for (i, j, r), leg in v.leg.items())


def weighted_et(data: Data, v: Variables) -> Expr:
    """Σ early_weight·early + late_weight·late"""
    earliness = quicksum(data.orders[j].early_weight * minutes for j, minutes in v.early.items())
    return earliness + quicksum(data.orders[j].late_weight * minutes for j, minutes in v.late.items())


def inventory(data: Data, v: Variables) -> Expr:
    """Σ quantity·(wip_cost·(start − arrives) + stock_cost·(depart − made))"""
    waits = [
        order.quantity * order.wip_cost * v.if_served(task.order, v.start[a] - v.arrives[a])
        for a, task in enumerate(data.tasks)
        if (order := data.order_of(a)).in_progress or task.predecessor is not None
    ]
    stock = (
        o.quantity * o.stock_cost * v.if_served(j, v.depart[j] - v.made[j])
        for j, o in enumerate(data.carried)
    )
    return quicksum(waits) + quicksum(stock)


def hire(data: Data, v: Variables) -> Expr:
    """vehicle_price·(the bookings if there are any, else the trips)"""
    bookings = data.instance.bookings
    return data.instance.problem.vehicle_price * (v.all_trips if bookings is None else len(bookings))


def late_penalty(data: Data, v: Variables) -> Expr:
    """Σ late_penalty·late"""
    return quicksum(data.orders[j].late_penalty * late for j, late in v.late.items())


def estimated_penalty(data: Data, v: Variables) -> Expr:
    """Σ late_penalty·max(0, depart + promise − due), with made in place of both for a collected order"""
    expected = v.made | {j: depart + data.scenario.promise for j, depart in v.depart.items()}
    late = v.excess(
        "expected_late", {j: expected[j] - o.due for j, o in enumerate(data.orders) if o.due < inf}
    )
    return quicksum(data.orders[j].late_penalty * minutes for j, minutes in late.items())


def refund(data: Data, v: Variables) -> Expr:
    """Σ carrier_penalty·max(0, deliver − depart − promise)"""
    penalties = {j: order.carrier_penalty for j, order in enumerate(data.carried) if order.carrier_penalty}
    overdue = v.excess("overdue", {j: v.deliver[j] - v.depart[j] - data.scenario.promise for j in penalties})
    return quicksum(penalties[j] * minutes for j, minutes in overdue.items())


def skip(data: Data, v: Variables) -> Expr:
    """Σ skip_cost·skip"""
    return quicksum(cost * v.skip[lines[0]] for lines, cost in data.instance.skippable.items())


TERMS: Mapping[Term, Callable[[Data, Variables], Expr]] = {
    Term.PRODUCTION: production,
    Term.DELIVERY: delivery,
    Term.WEIGHTED_ET: weighted_et,
    Term.INVENTORY: inventory,
    Term.HIRE: hire,
    Term.LATE_PENALTY: late_penalty,
    Term.ESTIMATED_PENALTY: estimated_penalty,
    Term.REFUND: refund,
    Term.SKIP: skip,
}
