"""Each scenario's objectives as weighted sums of terms, so that no method needs to know its name."""

from collections.abc import Mapping
from enum import Enum, auto

from floor2door.model import Scenario, ScenarioName


class Term(Enum):
    PRODUCTION = auto()
    DELIVERY = auto()
    WEIGHTED_ET = auto()
    INVENTORY = auto()
    HIRE = auto()
    """The vehicle price for each booked departure or, where there are no bookings, for each trip."""
    LATE_PENALTY = auto()
    ESTIMATED_PENALTY = auto()
    """The late penalty if every delivery came the promised time after its departure."""
    REFUND = auto()
    """What the carrier pays for deliveries that take longer than promised."""
    SKIP = auto()
    """The skip costs of the orders that are left out. It is a term only where some are optional."""


Objective = Mapping[Term, float]
"""The weight of each term that counts."""


def objectives_of(scenario: Scenario, may_skip: bool = False) -> tuple[Objective, ...]:
    """The objective to minimise and, in some scenarios, a second one that decides between its optima."""
    own = {Term.PRODUCTION: 1.0} | ({Term.SKIP: 1.0} if may_skip else {})
    cost, et = own | {Term.DELIVERY: 1.0}, {Term.WEIGHTED_ET: 1.0}
    estimate = own | dict.fromkeys((Term.INVENTORY, Term.HIRE, Term.ESTIMATED_PENALTY), 1.0)
    carrier = {Term.DELIVERY: 1.0, Term.REFUND: 1.0, Term.HIRE: -1.0}
    by_name: dict[ScenarioName, tuple[Objective, ...]] = {
        "tradeoff": (cost, et),
        "on-time": (et, cost),
        "weighted": (cost | {Term.WEIGHTED_ET: scenario.et_price} if scenario.et_price else cost,),
        "agent-bound": (cost,),
        "contract": (estimate, carrier),
        "manufacturer-dominates": (estimate, carrier),
        # Hire and refund only pass from one party to the other.
        "joint": (cost | {Term.INVENTORY: 1.0, Term.LATE_PENALTY: 1.0},),
    }
    return by_name[scenario.name]
