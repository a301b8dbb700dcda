"""Bounds on the first objective for any ε or δ: one from the shop plus one from the road."""

from collections.abc import Callable, Iterator
from math import inf

from floor2door.solve.bounds.limits import Limit, Line, limit_on
from floor2door.solve.bounds.quick import quick_bound
from floor2door.solve.bounds.route_lp.relaxation import relaxation_of
from floor2door.solve.bounds.shop.deadlines import deadlines_of
from floor2door.solve.bounds.shop.dual import ShopDual
from floor2door.solve.bounds.trips.dual import TripDual
from floor2door.solve.instance import Instance, Term


class Lines:
    """The amount of the first limit can be varied. Shop and road may each use all of it."""

    def __init__(self, instance: Instance, limits: list[Limit]) -> None:
        objective = instance.objectives[0]
        self.delivery = [Line(inf, quick_bound(instance, {Term.DELIVERY: objective.get(Term.DELIVERY, 0.0)}))]
        self.rest = [Line(inf, quick_bound(instance, {**objective, Term.DELIVERY: 0.0}))]
        deadlines, self.relaxation = deadlines_of(instance, limits), relaxation_of(instance)
        self.shop = ShopDual(deadlines) if deadlines else None
        self.trips = None
        if self.relaxation and (limits or not self.relaxation.is_exact):
            limit = limits[0] if limits else limit_on(instance, None, inf)
            carried = instance.column("collect") == 0
            self.trips = TripDual(self.relaxation, Limit(limit.early[carried], limit.late[carried], inf))

    def bound(self, amount: float) -> float:
        return self.rest_bound(amount) + max(line.at(amount) for line in self.delivery)

    def rest_bound(self, amount: float) -> float:
        """On all but the delivery cost."""
        return max(line.at(amount) for line in self.rest)

    def improve(self, amount: float, stop: Callable[[], bool]) -> Iterator[float]:
        """Work on the bounds for this amount, and give their sum each time that one is found."""
        for dual, lines in ((self.shop, self.rest), (self.trips, self.delivery)):
            for line in dual.lines(amount, stop) if dual and not stop() else ():
                lines.append(line)
                yield self.bound(amount)
