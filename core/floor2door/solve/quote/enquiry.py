"""A quote as an ordinary problem, and the way back from that problem's plans.

Each planned order's window is widened to take in its present delivery. A plan then hurts nobody exactly if
every planned order is within its window.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf
from statistics import fmean

from floor2door.evaluate import evaluate
from floor2door.evaluate.hours import TOLERANCE
from floor2door.model import (
    Evaluation,
    InputError,
    Method,
    Offer,
    Order,
    Plan,
    Problem,
    Result,
    Scenario,
    Vehicle,
)
from floor2door.solve.engine.faults import broken_rule
from floor2door.solve.instance import Instance
from floor2door.solve.pipeline.request import reasons_text
from floor2door.solve.prepare import diagnose
from floor2door.solve.prepare.reduce import only_pins, reduce
from floor2door.solve.prepare.split import Split
from floor2door.solve.replan.rest import NO_BOOKING_LEFT, Rest
from floor2door.solve.replan.units import with_old_units
from floor2door.solve.schedule.layout import UnitKey

PLANNED, NEW = "planned", "new"
"""The two agents of the problems made here."""
LEAST_WEIGHT = 0.2
"""Of a planned order, as a share of the mean. Even an order without a weight may not be hurt."""
EARLY_WEIGHT = 1000.0
"""In a proof, where a limit can forbid tardiness but only a weight can forbid earliness."""


class Enquiry:
    """`start` is the old plan for the problems made here, which hold only what is still to be planned."""

    def __init__(
        self, problem: Problem, plan: Plan, orders: Sequence[str], scenario: Scenario, now: float | None
    ) -> None:
        self.problem, self.scenario = problem, scenario
        self.orders = _lines_of(problem, plan, orders)
        self.old, self._before = plan, _checked(problem, plan, self.orders, scenario)
        self.now = max((time for time in (now, plan.now) if time is not None), default=None)
        self._left_out = tuple(left for left in plan.unplanned if left.order not in self.orders)
        self._reduce()

    def _reduce(self) -> None:
        weights = [order.late_weight for order in self.problem.orders if order.late_weight]
        mean = fmean(weights or [1.0])
        whole = replace(self.problem, orders=tuple(self._guarded(o, mean) for o in self.problem.orders))
        # Of a carrier's terms, only booked departures limit what a plan can do.
        rules = self.scenario if self.scenario.departures else Scenario("on-time", self.scenario.waiting)
        old = replace(self.old, unplanned=())
        self._rest = rest = Rest(whole, rules, old, -inf if self.now is None else self.now)
        left_out = [left for left in self._left_out if left.order in rest.problem.order]
        self._reduction = reduce(rest.problem, rest.scenario, left_out)
        start = self._reduction.project(rest.start)
        self._split = Split(self._reduction.problem, _reloading_units(self._reduction.problem, start))
        self.start = replace(start, trips=tuple(map(self._split.project, start.trips)))
        self.exact = rest.exact
        """Whether what is proven of the problems made here holds for the whole."""
        self.opens = {o.id: o.due for o in self._reduction.problem.orders if o.agent == NEW}
        """For each new order, the time before which a delivery is of no use."""

    def _guarded(self, order: Order, mean_weight: float) -> Order:
        order = replace(order, skip_cost=inf)
        if order.id in self.orders:
            return replace(order, agent=NEW, due=max(order.earliest, 0.0))
        delivery = self._before.deliveries.get(order.id)
        if delivery is None:
            return order
        return replace(
            order,
            agent=PLANNED,
            earliest=min(order.earliest, delivery.time),
            due=max(order.due, delivery.time),
            early_weight=1.0,
            late_weight=max(LEAST_WEIGHT, order.late_weight / mean_weight),
        )

    def obstacle(self, may_skip: bool) -> str | None:
        """Why no plan can serve the new orders. With `may_skip`, the hopeless ones are left out instead."""
        rest = self._rest
        if self.scenario.departures and not rest.scenario.departures and rest.problem.has_deliveries:
            return NO_BOOKING_LEFT
        every = diagnose.unplannable(rest.problem, rest.scenario)
        hopeless = [left for left in every if left.order in self.orders]
        others = [name for name in self.orders if all(left.order != name for left in hopeless)]
        if hopeless and not (may_skip and others):
            return reasons_text(hopeless)
        if hopeless:
            self.orders, self._left_out = tuple(others), (*self._left_out, *hopeless)
            self._reduce()
        return diagnose.shortage(self._reduction.problem, self._reduction.scenario)

    def aiming_at(self, targets: Mapping[str, float], weight: float) -> Instance:
        """The new orders are due at these times, and a minute of their lateness has this weight."""
        problem, scenario = self._split.problem, self._reduction.scenario
        orders = (
            replace(o, due=targets[o.id], late_weight=weight, early_weight=max(1.0, weight))
            if o.id in targets
            else o
            for o in problem.orders
        )
        # With bookings the search counts no weighted tardiness, but it does count each agent's.
        delta = dict.fromkeys((PLANNED, NEW), inf) if scenario.departures else {}
        return Instance(replace(problem, orders=tuple(orders)), replace(scenario, delta=delta))

    def for_proof(self) -> Instance:
        """In a plan that hurts nobody, its weighted E/T is the new orders' minutes after `opens`.

        So a bound on that figure bounds the quote. Bookings are dropped, which only adds plans.
        """
        problem = self.aiming_at(self.opens, 1.0).problem
        orders = tuple(replace(order, early_weight=EARLY_WEIGHT) for order in problem.orders)
        delta = {PLANNED: 0.0} if PLANNED in problem.agents else {}
        scenario = Scenario("on-time", self.scenario.waiting, delta=delta)
        return Instance(replace(problem, orders=orders), scenario)

    def offer(self, part: Plan, method: Method, seconds: float) -> Offer:
        """A plan for the problems made here as one for the whole, judged against the real orders."""
        part = replace(part, trips=tuple(map(self._split.restore, part.trips)))
        rest = self._rest
        plan = rest.merge(with_old_units(rest.problem, rest.start, self._reduction.restore(part)))
        plan = replace(plan, unplanned=self._left_out)
        if self.now is None:
            plan = replace(plan, now=None, begun=())
        scenario = _with_room_for(self.scenario, evaluate(self.problem, plan, self.scenario))
        after = evaluate(self.problem, plan, scenario)
        if not after.valid:
            raise RuntimeError(f"A quoted plan breaks a rule: {after.violations[0].message}")
        pairs = {name: (old, after.deliveries[name]) for name, old in self._before.deliveries.items()}
        return Offer(
            Result(scenario, method, "feasible", plan, after, seconds=seconds),
            {name: after.deliveries[name].time for name in self.orders},
            _cost(scenario, after) - _cost(scenario, self._before),
            _rises({name: new.tardiness - old.tardiness for name, (old, new) in pairs.items()}),
            _rises({name: new.earliness - old.earliness for name, (old, new) in pairs.items()}),
            _rises({name: new.time - old.time for name, (old, new) in pairs.items() if not new.tardiness}),
        )


def _lines_of(problem: Problem, plan: Plan, names: Sequence[str]) -> tuple[str, ...]:
    """The new orders as plans name them. Naming an order, or one of its lines, stands for all its lines."""
    if isinstance(names, str) or not names:
        raise InputError("Give a list of the orders to quote.")
    known = {order.line_of: order.id for order in problem.orders} | {name: name for name in problem.order}
    planned = {op.order for op in plan.operations} | {name for trip in plan.trips for name in trip.orders}
    lines: list[str] = []
    for name in names:
        if name not in known:
            raise InputError(f"There is no order {name} to quote. Add it to the data first.")
        lines += problem.lines[known[name]]
        if not planned.isdisjoint(lines):
            raise InputError(f"Order {name} is in the plan already. Quote only new orders.")
    return tuple(dict.fromkeys(lines))


def _checked(problem: Problem, plan: Plan, new: Sequence[str], scenario: Scenario) -> Evaluation:
    """The old plan's figures, for the problem without the new orders."""
    others = {order.id: order for order in problem.orders if order.id not in new}
    old = replace(problem, orders=tuple(others.values()), pins=only_pins(problem.pins, others))
    left_out = tuple(left for left in plan.unplanned if left.order not in new)
    evaluation = evaluate(old, replace(plan, unplanned=left_out), scenario)
    if violation := broken_rule(evaluation):
        raise InputError(f"The plan doesn't fit the data, so replan before quoting. {violation.message}")
    return evaluation


def _reloading_units(problem: Problem, plan: Plan) -> dict[UnitKey, Vehicle]:
    """Each gets a row of its own, or the search would swap trips between them and count that as no change."""
    rows = {(trip.vehicle, trip.unit): problem.vehicle[trip.vehicle] for trip in plan.trips}
    return {unit: replace(row, count=1) for unit, row in rows.items() if row.max_trips > 1}


def _with_room_for(scenario: Scenario, evaluation: Evaluation) -> Scenario:
    """Limits on lateness rise as far as they must, since a new order may miss the date it asked for."""
    kpis, broken = evaluation.kpis, {violation.rule for violation in evaluation.violations}
    if "epsilon" in broken:
        scenario = replace(scenario, epsilon=kpis.weighted_et)
    if "delta" in broken:
        delta = {agent: max(most, kpis.agent_tardiness[agent]) for agent, most in scenario.delta.items()}
        scenario = replace(scenario, delta=delta)
    return scenario


def _cost(scenario: Scenario, evaluation: Evaluation) -> float:
    accounts = evaluation.kpis.accounts
    if accounts is None:
        return evaluation.kpis.total_cost
    return accounts.manufacturer_cost + (0.0 if scenario.carrier_decides else accounts.carrier_cost)


def _rises(minutes: Mapping[str, float]) -> dict[str, float]:
    """The largest first."""
    return dict(sorted(((k, v) for k, v in minutes.items() if v > TOLERANCE), key=lambda pair: -pair[1]))
