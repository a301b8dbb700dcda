"""Chooses the orders to leave out when not all can be planned."""

from floor2door.model import Problem, Scenario, Unplanned
from floor2door.solve.diagnose.orders import unplannable
from floor2door.solve.reduce import reduce
from floor2door.solve.rules.drafts import drafts

NO_ROOM = "No room was found for it beside the other orders. Add a vehicle, a trip or longer hours."
NO_BOOKING = "No room was found for it on the booked departures. Book another or a later one."


def leave_out(problem: Problem, scenario: Scenario) -> tuple[Unplanned, ...]:
    """The unplannable orders, and then those that the rules of thumb find no room for.

    The `rules` method is sure to place all the others, since it makes the same drafts.
    """
    gone = list(unplannable(problem, scenario))
    reason = NO_BOOKING if scenario.name == "contract" else NO_ROOM
    while (rest := reduce(problem, scenario, gone).problem).orders:
        fewest: list[str] | None = None
        for draft in drafts(rest, scenario):
            left = [order.id for parcel in draft.left for order in parcel]
            if not left:
                return tuple(gone)
            fewest = left if fewest is None or len(left) < len(fewest) else fewest
        gone += [Unplanned(order, reason) for order in fewest or ()]
    return tuple(gone)
