"""Sentences about data and plans, in Markdown. Users' text in them is escaped."""

from floor2door.model import Front, Kpis, Problem, Result
from floor2door.tables.export.wording import OBJECTIVES, standing
from floor2door.views.escape import md
from floor2door.views.front import points
from floor2door.wording import count, duration, money, number, price_of_time, until


def data_summary(problem: Problem) -> str:
    """`60 orders, 5 machines, 4 vehicles, due from ...`."""
    counts = [vehicle.count for vehicle in problem.vehicles]
    fleet = "unlimited vehicles" if None in counts else count(sum(filter(None, counts)), "vehicle")
    orders = len(set(problem.lines.values()))
    lines = f" with {count(len(problem.orders), 'line')}" if orders < len(problem.orders) else ""
    text = f"{count(orders, 'order')}{lines}, {count(len(problem.machines), 'machine')}"
    text += f", {fleet}" if problem.has_deliveries else ""
    dues = sorted({order.due for order in problem.orders if order.due < float("inf")})
    if len(dues) > 1:
        return f"{text}, due from {until(problem, dues[0])} to {until(problem, dues[-1])}"
    return f"{text}, due {until(problem, dues[0])}" if dues else text


def time_spent(problem: Problem, kpis: Kpis, old: Kpis | None = None) -> str:
    """Driving, distance, waiting on the road and changeovers, as far as the data has them.

    A figure that differs in `old` is followed by its old value.
    """
    new = _time_figures(problem, kpis)
    before = _time_figures(problem, old) if old else {}
    return " · ".join(
        f"{label} **{text}**" + (f" (was {before[label]})" if before.get(label, text) != text else "")
        for label, text in new.items()
    )


def _time_figures(problem: Problem, kpis: Kpis) -> dict[str, str]:
    figures = {}
    if problem.has_deliveries:
        figures["Driving"] = duration(kpis.driving_minutes)
        if kpis.km is not None:
            figures["Distance"] = f"{number(kpis.km)} km"
        figures["Waiting on the road"] = duration(kpis.road_wait_minutes)
    if any(machine.setups for machine in problem.machines):
        figures["Changeovers"] = duration(kpis.changeover_minutes)
    return figures


def best_so_far(problem: Problem, outcome: Result | Front) -> str:
    """What a running solve has found. Empty while it has no plan."""
    if isinstance(outcome, Result) and (kpis := outcome.kpis):
        cost = f"total cost {money(problem, kpis.total_cost)}"
        if kpis.accounts and outcome.objective is not None:
            cost = f"{OBJECTIVES[outcome.scenario.name]} {money(problem, outcome.objective)}"
        late, missed = count(kpis.late_orders, "late order"), number(kpis.weighted_et)
        return (
            f"**Best plan so far:** {md(cost)}, {late}, {missed} weighted minutes early or late. "
            f"{standing(outcome)}."
        )
    if isinstance(outcome, Front) and outcome.plans:
        costs = [md(money(problem, result.kpis.total_cost)) for result in outcome.plans if result.kpis]
        span = costs[0] if len(costs) == 1 else f"from {costs[0]} to {costs[-1]}"
        return f"**Best so far:** {count(len(costs), 'plan')}, costing {span}."
    return ""


def kpi_difference(problem: Problem, new: Kpis, old: Kpis) -> str:
    """`costs €120 (3%) less, with 40 fewer weighted minutes early or late and 2 fewer late orders`."""
    cost = round(new.total_cost - old.total_cost, 2)
    share = f" ({number(100 * abs(cost) / old.total_cost)}%)" if old.total_cost else ""
    price = (
        f"**{md(money(problem, abs(cost)))}{share} {'more' if cost > 0 else 'less'}**" if cost else "the same"
    )
    minutes, orders = round(new.weighted_et - old.weighted_et, 1), new.late_orders - old.late_orders
    late = f"**{number(abs(minutes))} {'more' if minutes > 0 else 'fewer'}**" if minutes else "as many"
    hit = (
        f"**{count(abs(orders), ('more' if orders > 0 else 'fewer') + ' late order')}**"
        if orders
        else "as many late orders"
    )
    return f"costs {price}, with {late} weighted minutes early or late and {hit}"


def traded_measure(front: Front) -> str:
    """What a front trades against cost, as the words that follow a number."""
    return f"minutes late for {md(front.agent)}" if front.agent else "weighted minutes early or late"


def step_text(problem: Problem, front: Front, here: int, there: int) -> str:
    """What moving from one plan of a front to another costs and gains. Empty if there is no such plan."""
    if not 0 <= there < len(front.plans):
        return ""
    (late, cost), (new_late, new_cost) = (points(front)[at] for at in (here, there))
    minutes, price = abs(new_late - late), abs(new_cost - cost)
    cash, amount = f"**{md(money(problem, price))}**", f"**{number(minutes)}**"
    if there > here:
        text = f"Paying {cash} more buys {amount} fewer {traded_measure(front)}"
    else:
        text = f"Accepting {amount} more {traded_measure(front)} saves {cash}"
    details = [md(price_of_time(problem, price / minutes if minutes else 0.0))]
    before, after = front.plans[here].kpis, front.plans[there].kpis
    if before and after and (change := after.late_orders - before.late_orders):
        details.append(count(abs(change), f"{'more' if change > 0 else 'fewer'} late order"))
    return f"{text} ({'; '.join(details)})."
