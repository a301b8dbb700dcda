"""The answer to "when can we deliver this?"."""

from collections.abc import Mapping
from dataclasses import dataclass

from floor2door.model.result import Result


@dataclass(frozen=True, slots=True)
class Offer:
    """A plan that holds the new orders, and how it differs from the plan that they were quoted against."""

    result: Result
    times: Mapping[str, float]
    """The delivery time of each new order."""
    added_cost: float
    """In total cost, or under a carrier scenario in what the planner's company pays."""
    later: Mapping[str, float]
    """For each planned order that becomes more late, the minutes that it loses."""
    earlier: Mapping[str, float]
    """Likewise for each that becomes more early."""
    postponed: Mapping[str, float]
    """For each planned order that arrives later but is not late, by how many minutes."""

    @property
    def time(self) -> float:
        """When the last of the new orders is delivered."""
        return max(self.times.values())


@dataclass(frozen=True, slots=True)
class Quote:
    result: Result
    """That of `earliest`. Without one, it has no plan and says why."""
    earliest: Offer | None = None
    """The earliest delivery found that leaves no planned order more early or late."""
    proven: bool = False
    """Whether no such delivery can be earlier. For several orders, this is about the sum of their times."""
    sooner: tuple[Offer, ...] = ()
    """Deliveries that are earlier still at the expense of planned orders, the soonest last."""
    hurried: bool = False
    """Whether the search ran out of time, so that `earliest` only fits the new orders into idle time."""
