"""A permutation flow shop and a carrier: the example of Rohmer and Billaut (2015), at any size."""

from math import ceil

from floor2door.generate.draw import Draw, names, plant_and_customers
from floor2door.model import (
    Machine,
    Mode,
    Order,
    Problem,
    Scenario,
    ScenarioName,
    Site,
    Step,
    Travel,
    Vehicle,
)

ORDERS_PER_BOOKING = 4


def carrier(
    orders: int,
    machines: int = 3,
    scenario: ScenarioName = "manufacturer-dominates",
    *,
    promise: float = 7.0,
    seed: int = 0,
) -> Problem:
    """Stock, hire and penalties between two companies. The last `contract` booking can take every order."""
    draw = Draw(seed)
    shop = tuple(Machine(name) for name in names("M", machines))
    book = tuple(_order(draw, name, shop, orders) for name in names("J", orders))
    bookings = ceil(orders / ORDERS_PER_BOOKING)
    finish = _makespan(book, machines)
    departures = tuple(float(ceil(finish * number / bookings)) for number in range(1, bookings + 1))
    return Problem(
        book,
        shop,
        (Vehicle("truck", None, cost_per_minute=1.0),),
        (*plant_and_customers(order.site for order in book), Site("carrier", "carrier")),
        Travel(draw.plane_minutes(orders + 2, 12)),
        same_sequence=True,
        vehicle_price=150.0,
        scenario=Scenario(scenario, departures=departures, promise=promise).trimmed(),
    )


def _order(draw: Draw, name: str, shop: tuple[Machine, ...], orders: int) -> Order:
    steps = (Step(number, (Mode(machine.id, draw.whole(1, 6)),)) for number, machine in enumerate(shop, 1))
    return Order(
        name,
        name,
        tuple(steps),
        quantity=10.0,
        due=draw.whole(5 * len(shop), 5 * len(shop) + 4 * orders),
        wip_cost=1.0,
        stock_cost=2.0,
        late_penalty=60.0,
        carrier_penalty=100.0,
    )


def _makespan(book: tuple[Order, ...], machines: int) -> float:
    """When the shop finishes if it works by due date."""
    free = [0.0] * machines
    for order in sorted(book, key=lambda order: order.due):
        end = 0.0
        for index, step in enumerate(order.steps):
            end = free[index] = max(end, free[index]) + step.modes[0].minutes
    return free[-1]
