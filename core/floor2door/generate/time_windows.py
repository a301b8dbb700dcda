"""Parallel machines and soft time windows, after Kesen and Bektaş (2019), section 5.1."""

from math import sqrt

from floor2door.generate.draw import Draw, names, one_step, plant_and_customers
from floor2door.model import Machine, Order, Problem, Scenario, Travel, Vehicle, Waiting

LONGEST_STEP = 100
LONGEST_SERVICE = 20
WIDEST_WINDOW = 50


def windows(
    orders: int, machines: int = 2, vehicles: int = 2, waiting: Waiting = "anywhere", *, seed: int = 0
) -> Problem:
    """The least earliness and tardiness. The paper's case 1 is waiting `anywhere`, its case 2 `dock`."""
    draw = Draw(seed)
    shop = tuple(Machine(name) for name in names("M", machines))
    longest_leg = LONGEST_STEP * vehicles // machines
    minutes = draw.plane_minutes(orders + 1, longest_leg / sqrt(2))
    loading = draw.whole(1, LONGEST_SERVICE)
    most_slack = LONGEST_STEP * orders // (machines + vehicles)
    book = []
    for site, name in enumerate(names("J", orders), start=1):
        processing = draw.whole(1, LONGEST_STEP)
        earliest = processing + loading + float(minutes[0, site]) + draw.whole(0, most_slack)
        book.append(
            Order(
                name,
                name,
                one_step(shop, processing),
                earliest=earliest,
                due=earliest + draw.whole(0, WIDEST_WINDOW),
                service_minutes=draw.whole(1, LONGEST_SERVICE),
            )
        )
    return Problem(
        tuple(book),
        shop,
        (Vehicle("van", vehicles),),
        plant_and_customers(names("J", orders), loading),
        Travel(minutes),
        scenario=Scenario("on-time", waiting),
    )
