"""One machine, a tight mixed fleet and weighted tardiness. The recipe is this project's own."""

from math import ceil

from floor2door.generate.draw import Draw, names, one_step, plant_and_customers
from floor2door.model import Machine, Order, Problem, Scenario, Travel, Vehicle


def weighted(
    orders: int, vehicles: int | None = None, *, spare: float = 0.1, leeway: float = 1.0, seed: int = 0
) -> Problem:
    """Delivery cost plus weighted tardiness.

    The fleet has the share `spare` more room than the orders need. Less `leeway` makes due dates tighter.
    """
    draw = Draw(seed)
    count = min(orders, vehicles or 3 + orders // 10)
    shop = (Machine("M1"),)
    minutes = draw.plane_minutes(orders + 1, 150)
    book = []
    for site, name in enumerate(names("J", orders), start=1):
        processing = draw.whole(1, 100)
        book.append(
            Order(
                name,
                name,
                one_step(shop, processing),
                size=draw.whole(5, 50),
                due=processing + float(minutes[0, site]) + draw.whole(0, leeway * 50 * orders),
                late_weight=draw.whole(10, 50) / 10,
            )
        )
    return Problem(
        tuple(book),
        shop,
        _fleet(draw, book, count, spare),
        plant_and_customers(names("J", orders)),
        Travel(minutes),
        scenario=Scenario("weighted"),
    )


def _fleet(draw: Draw, book: list[Order], count: int, spare: float) -> tuple[Vehicle, ...]:
    """Capacities come from a random split of the orders, so some loading always fits."""
    loads = [0.0] * count
    for index, order in enumerate(book):
        loads[index if index < count else draw.index(count)] += order.size
    capacities = [float(ceil(load * (1 + spare))) for load in loads]
    return tuple(
        Vehicle(name, capacity=capacity, fixed_cost=2 * capacity + draw.whole(100, 300), cost_per_minute=1.0)
        for name, capacity in zip(names("V", count), capacities, strict=True)
    )
