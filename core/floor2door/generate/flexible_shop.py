"""The flexible job shop of Mohammadi, Mirzapour Al-e-Hashem and Rekik (2020), section 5.2."""

from floor2door.generate.draw import Draw, names, plant_and_customers
from floor2door.model import Machine, Mode, Order, Problem, Scenario, Step, Travel, Vehicle, Waiting

ELIGIBLE = 0.6
"""The chance that a machine can do a step. The paper gives none."""


def furniture(
    orders: int,
    steps: int = 3,
    machines: int = 3,
    vehicles: int | None = None,
    *,
    last_window: int = 300,
    waiting: Waiting = "dock",
    seed: int = 0,
) -> Problem:
    """Cost against punctuality, with a mixed fleet of single vehicles.

    Windows open between minute 70 and `last_window`, which suits about 50 orders; raise it for more.
    """
    draw = Draw(seed)
    shop = tuple(Machine(name, draw.whole(300, 700)) for name in names("M", machines))
    book = tuple(_order(draw, name, steps, shop, last_window) for name in names("J", orders))
    fleet = tuple(
        Vehicle(name, capacity=draw.whole(50, 200), fixed_cost=draw.whole(100, 200), cost_per_minute=1.0)
        for name in names("V", max(6, orders * 4 // 5 + 5) if vehicles is None else vehicles)
    )
    return Problem(
        book,
        shop,
        fleet,
        plant_and_customers(order.site for order in book),
        Travel(draw.symmetric_minutes(orders + 1, 10, 100)),
        scenario=Scenario("tradeoff", waiting),
    )


def _order(draw: Draw, name: str, steps: int, shop: tuple[Machine, ...], last_window: int) -> Order:
    earliest = draw.whole(70, last_window)
    return Order(
        name,
        name,
        tuple(_step(draw, number, shop) for number in range(1, steps + 1)),
        size=draw.whole(10, 60),
        earliest=earliest,
        due=earliest + 20,
        early_weight=0.3,
        late_weight=0.7,
    )


def _step(draw: Draw, number: int, shop: tuple[Machine, ...]) -> Step:
    eligible = [machine for machine in shop if draw.chance(ELIGIBLE)] or [shop[draw.index(len(shop))]]
    return Step(number, tuple(Mode(machine.id, draw.whole(6, 12)) for machine in eligible))
