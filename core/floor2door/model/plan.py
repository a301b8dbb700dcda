"""A plan: who does what, and when. It may break rules; the evaluator says which."""

from dataclasses import dataclass, field, replace

from floor2door.model.calendar import Clock, to_second
from floor2door.model.evaluation import Delivery
from floor2door.model.problem import Problem

_OPTIONAL = "It is optional."


@dataclass(frozen=True, slots=True)
class Operation:
    order: str
    step: int
    machine: str
    start: float
    end: float
    """Later than start plus the step's minutes when it pauses over closed time."""


@dataclass(frozen=True, slots=True)
class Stop:
    order: str
    time: float
    """The start of the order's service."""


@dataclass(frozen=True, slots=True)
class Trip:
    vehicle: str
    unit: int
    """Counts the vehicles of one fleet row from 1."""
    departure: float
    back: float
    """Arrival where the trip ends; `return` in the plan file."""
    stops: tuple[Stop, ...]

    @property
    def orders(self) -> tuple[str, ...]:
        return tuple(stop.order for stop in self.stops)


@dataclass(frozen=True, slots=True)
class Unplanned:
    order: str
    reason: str

    @classmethod
    def optional(cls, order: str, why: str) -> "Unplanned":
        return cls(order, f"{_OPTIONAL} {why}")

    @property
    def was_optional(self) -> bool:
        """Whether the order was optional when it was left out, whatever the data has come to say since."""
        return _OPTIONAL in self.reason


@dataclass(frozen=True, slots=True)
class BegunChangeover:
    """A changeover that was under way when the plan was replanned."""

    machine: str
    family: str
    """The family it leads to."""
    since: float


@dataclass(frozen=True, slots=True)
class Plan:
    operations: tuple[Operation, ...] = ()
    trips: tuple[Trip, ...] = ()
    unplanned: tuple[Unplanned, ...] = ()
    now: float | None = None
    """Set on a replanned plan: what began earlier is history, and nothing else may begin earlier."""
    begun: tuple[BegunChangeover, ...] | None = ()
    """The only changeovers that may begin before `now`. None if the plan's file does not say."""
    clock: Clock | None = field(default=None, compare=False)
    """The date and time of its minute 0, where that is known."""

    def seen_from(self, clock: Clock | None) -> "Plan":
        """The same plan, with its times counted from another start. With either unknown, they stay."""
        lead = clock.start_of(self.clock) if clock and self.clock else 0.0
        if not lead:
            return self

        def moved(time: float) -> float:
            return to_second(time + lead)

        def moved_trip(trip: Trip) -> Trip:
            stops = tuple(Stop(stop.order, moved(stop.time)) for stop in trip.stops)
            return replace(trip, departure=moved(trip.departure), back=moved(trip.back), stops=stops)

        return Plan(
            tuple(replace(op, start=moved(op.start), end=moved(op.end)) for op in self.operations),
            tuple(map(moved_trip, self.trips)),
            self.unplanned,
            None if self.now is None else moved(self.now),
            self.begun and tuple(replace(each, since=moved(each.since)) for each in self.begun),
            clock,
        )

    def skips_unplannable(self, problem: Problem) -> bool:
        """Whether it leaves out an order that had to be served, which takes the planner's consent."""
        return any(not (left.was_optional or left.order in problem.optional) for left in self.unplanned)

    def trip_of(self, delivery: Delivery) -> Trip | None:
        """None for an order that the customer collects."""
        return None if delivery.trip is None else self.trips[delivery.trip]
