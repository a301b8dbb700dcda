"""Adds up a plan's figures and picks the scenario's objectives from them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import isfinite

from floor2door.evaluate.case import Case
from floor2door.evaluate.hours import TOLERANCE, snap
from floor2door.evaluate.steps import Shop
from floor2door.model import Accounts, Changeover, Delivery, Evaluation, Kpis, Scenario, TripFigures

NIGHT_MINUTES = 720
"""A trip that waits longer than this on the road stays out overnight, which no saving of driving is worth."""


def add_up(
    case: Case,
    shop: Shop,
    deliveries: Mapping[str, Delivery],
    trips: Sequence[TripFigures],
    changeovers: Sequence[Changeover],
    production_cost: float,
    vehicles_used: int,
) -> Kpis:
    delivery_cost = sum((trip.cost for trip in trips), 0.0)
    weighted = earliness = tardiness = 0.0
    late_orders = early_orders = 0
    by_agent = dict.fromkeys(case.problem.agents, 0.0)
    for name, delivery in deliveries.items():
        order = case.problem.order[name]
        weighted += order.early_weight * delivery.earliness + order.late_weight * delivery.tardiness
        earliness += delivery.earliness
        tardiness += delivery.tardiness
        early_orders += delivery.earliness > TOLERANCE
        late_orders += delivery.tardiness > TOLERANCE
        if order.agent is not None:
            by_agent[order.agent] += delivery.tardiness
    carrier = case.scenario.has_carrier
    skipped = (order.skip_cost for order in case.problem.orders if order.id in case.left_out)
    skip_cost = sum(filter(isfinite, skipped), 0.0)
    own_cost = production_cost + skip_cost
    return Kpis(
        production_cost=production_cost,
        delivery_cost=delivery_cost,
        total_cost=own_cost + delivery_cost,
        weighted_et=weighted,
        earliness=earliness,
        tardiness=tardiness,
        agent_tardiness=by_agent,
        late_orders=late_orders,
        early_orders=early_orders,
        vehicles_used=vehicles_used,
        trips=len(case.plan.trips),
        accounts=_accounts(case, shop, deliveries, own_cost, delivery_cost) if carrier else None,
        driving_minutes=snap(sum(trip.driving_minutes for trip in trips)),
        km=None if case.problem.travel.km is None else sum((trip.km or 0.0 for trip in trips), 0.0),
        changeover_minutes=snap(sum(changeover.minutes for changeover in changeovers)),
        road_wait_minutes=snap(sum(delivery.wait for delivery in deliveries.values())),
        skip_cost=skip_cost,
    )


def _accounts(
    case: Case, shop: Shop, deliveries: Mapping[str, Delivery], own_cost: float, delivery_cost: float
) -> Accounts:
    """`own_cost` is what the manufacturer pays for production and for the orders left out."""
    scenario = case.scenario
    wip = stock = estimated = penalty = refund = 0.0
    for name, delivery in deliveries.items():
        order = case.problem.order[name]
        departure, promise = delivery.time, 0.0
        if delivery.trip is not None:
            departure, promise = snap(case.plan.trips[delivery.trip].departure), scenario.promise
        if order.wip_cost:
            waits = shop.by_order[name][0 if order.in_progress else 1 :]
            wip += order.quantity * order.wip_cost * sum(max(0.0, snap(w.start - w.arrival)) for w in waits)
        stock += order.quantity * order.stock_cost * max(0.0, snap(departure - delivery.completion))
        estimated += order.late_penalty * max(0.0, departure + promise - order.due)
        penalty += order.late_penalty * delivery.tardiness
        refund += order.carrier_penalty * max(0.0, delivery.time - departure - promise)
    booked = len(scenario.departures) if scenario.name == "contract" else len(case.plan.trips)
    hire = case.problem.vehicle_price * booked
    before_penalties = own_cost + wip + stock + hire
    return Accounts(
        wip_cost=wip,
        stock_cost=stock,
        inventory_cost=wip + stock,
        hire=hire,
        estimated_penalty=estimated,
        late_penalty=penalty,
        refund=refund,
        manufacturer_estimate=before_penalties + estimated,
        manufacturer_cost=before_penalties + penalty - refund,
        carrier_cost=delivery_cost + refund - hire,
    )


def objectives(scenario: Scenario, kpis: Kpis) -> tuple[float, ...]:
    if (accounts := kpis.accounts) is not None:
        if scenario.name == "joint":
            return (accounts.manufacturer_cost + accounts.carrier_cost,)
        return accounts.manufacturer_estimate, accounts.carrier_cost
    match scenario.name:
        case "tradeoff":
            return kpis.total_cost, kpis.weighted_et
        case "on-time":
            return kpis.weighted_et, kpis.total_cost
        case "weighted":
            return (kpis.total_cost + scenario.et_price * kpis.weighted_et,)
        case _:
            return (kpis.total_cost,)


def preference(evaluation: Evaluation) -> tuple[float, ...]:
    """The objectives, and then what decides in turn between plans that are equal on them."""
    kpis, waits = evaluation.kpis, defaultdict[int | None, float](float)
    for delivery in evaluation.deliveries.values():
        waits[delivery.trip] += delivery.wait
    return (
        *evaluation.objectives,
        kpis.weighted_et,
        sum(max(0.0, wait - NIGHT_MINUTES) for wait in waits.values()),
        kpis.driving_minutes,
        kpis.changeover_minutes,
        kpis.road_wait_minutes,
        kpis.vehicles_used,
        sum(delivery.completion for delivery in evaluation.deliveries.values()),
    )
