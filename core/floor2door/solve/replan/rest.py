"""What is left to plan at a given time, as a smaller problem that any method can take."""

from collections import defaultdict
from dataclasses import replace
from math import inf

from floor2door.evaluate import evaluate
from floor2door.model import Machine, Operation, Order, Plan, Problem, Scenario, Trip, Vehicle
from floor2door.solve.engine.registry import supports
from floor2door.solve.instance import Instance, goes_by_day, ready_after
from floor2door.solve.prepare.reduce import only_pins, only_stops
from floor2door.solve.prepare.split import Split
from floor2door.solve.replan.changeovers import after_history, at_now, begun_changeovers
from floor2door.solve.replan.history import history_of
from floor2door.solve.replan.sequence import frozen_sequence, has_one_entry, keep_sequence
from floor2door.solve.schedule.hours import NOISE
from floor2door.solve.schedule.layout import UnitKey

NO_BOOKING_LEFT = "No booked departure is left. Book a later one."


class Rest:
    """`problem` and `scenario` are what remains of the whole at `now`; `start` is the old plan for them.

    With `frozen`, those steps and trips take the place of the history, although they lie ahead.
    """

    def __init__(
        self, whole: Problem, scenario: Scenario, old: Plan, now: float, frozen: Plan | None = None
    ) -> None:
        self.now = now
        self.history = frozen or history_of(whole, scenario, old, now)
        self._is_frozen = frozen is not None
        self.begun = begun_changeovers(whole, old, self.history, now)
        skipped = tuple(left for left in old.unplanned if left.order in whole.optional)
        self.spent = evaluate(whole, replace(self.history, unplanned=skipped), scenario)
        """The figures of the history alone."""
        self._whole = whole
        self._done: dict[str, list[Operation]] = defaultdict(list)
        for operation in self.history.operations:
            self._done[operation.order].append(operation)
        shipped = {order for trip in self.history.trips for order in trip.orders}
        shipped.update(
            self.spent.deliveries
        )  # A collected order's time is settled once its last step has begun.
        self._begun = shipped | self._done.keys()
        orders = {order.id: self._order(order) for order in whole.orders if order.id not in shipped}
        self._steps = {(order.id, step.number) for order in orders.values() for step in order.steps}
        pins = only_pins(whole.pins, orders)
        smaller = replace(
            whole,
            orders=tuple(orders.values()),
            machines=self._machines(),
            vehicles=tuple(replace(v, available_from=max(v.available_from, now)) for v in whole.vehicles),
            pins=replace(
                pins, machines={key: name for key, name in pins.machines.items() if key in self._steps}
            ),
        )
        if whole.same_sequence and frozen:
            ahead = replace(whole, leading=frozen_sequence(whole, old, frozen))
            smaller = keep_sequence(ahead, smaller, Plan(), self._done)
        elif whole.same_sequence:
            smaller = keep_sequence(whole, smaller, old, self._done)
        self._split = Split(smaller, self._units_in_use())
        self.problem = self._split.problem
        self.scenario = self._scenario(scenario)
        self.start = self.project(old)
        narrowed = whole.same_sequence and self.history.operations and not has_one_entry(whole)
        self.exact = not (narrowed or frozen) and supports("replan", Instance(whole, scenario))
        """Whether the smaller problem has every plan that the history allows, so that its proofs hold."""

    @property
    def frozen(self) -> set[str]:
        """The orders that have a frozen step, other than one that is running."""
        done = self._done.items() if self._is_frozen else ()
        return {name for name, steps in done if len(steps) > self._whole.order[name].running}

    def project(self, plan: Plan) -> Plan:
        """The steps and trips of a whole plan that are still to come, as a plan for the smaller problem."""
        operations = tuple(op for op in plan.operations if (op.order, op.step) in self._steps)
        trips = (only_stops(trip, self.problem.order) for trip in plan.trips)
        return Plan(
            operations, tuple(self._split.project(trip) for trip in trips if trip.stops), plan.unplanned
        )

    def merge(self, plan: Plan) -> Plan:
        """The history, followed by a plan for the rest."""
        trips = (*self.history.trips, *map(self._split.restore, plan.trips))
        operations, now = (*self.history.operations, *plan.operations), None if self._is_frozen else self.now
        return Plan(operations, trips, plan.unplanned, now, self.begun, self._whole.clock)

    def _order(self, order: Order) -> Order:
        done = self._done.get(order.id, [])
        steps = order.steps[len(done) :]
        ready = ready_after(self._whole, done[-1]) if done else order.release
        under_way = bool(steps) and (bool(done) or order.in_progress)
        return replace(
            order,
            steps=steps,
            release=ready if order.collect and not steps else max(ready, self.now),
            in_progress=under_way,
            running=False,
            skip_cost=order.skip_cost if self._begun.isdisjoint(self._whole.lines[order.id]) else inf,
        )

    def _machines(self) -> tuple[Machine, ...]:
        begun = {each.machine: each for each in self.begun}
        machines = after_history(self._whole, self.history)
        return tuple(at_now(machine, begun.get(machine.id), self.now) for machine in machines)

    def _units_in_use(self) -> dict[UnitKey, Vehicle]:
        """Their fixed cost is paid, and they have fewer trips left; one with none has a count of zero."""
        trips: dict[UnitKey, list[Trip]] = defaultdict(list)
        for trip in self.history.trips:
            if trip.vehicle in self._whole.vehicle:
                trips[trip.vehicle, trip.unit].append(trip)
        units = {}
        for (name, unit), made in trips.items():
            vehicle = self._whole.vehicle[name]
            usable = len(made) < vehicle.max_trips and (vehicle.count is None or unit <= vehicle.count)
            departures = sorted(trip.departure for trip in made) if goes_by_day(vehicle) else ()
            units[name, unit] = replace(
                vehicle,
                count=int(usable),
                fixed_cost=0.0,
                max_trips=max(1, vehicle.max_trips - len(made)),
                available_from=max(vehicle.available_from, self.now, *(trip.back for trip in made)),
                earlier_departures=(*vehicle.earlier_departures, *departures),
            )
        return units

    def _scenario(self, scenario: Scenario) -> Scenario:
        kpis, agents = self.spent.kpis, self.problem.agents
        delta = {
            a: max(0.0, limit - kpis.agent_tardiness[a]) for a, limit in scenario.delta.items() if a in agents
        }
        departures = list(scenario.departures)
        for trip in self.history.trips:
            if used := [time for time in departures if abs(time - trip.departure) < 1e-2]:
                departures.remove(used[0])
        soonest = self.now + self._whole.plant.service_minutes - NOISE
        return replace(
            scenario,
            # With no bounded order left, only the cost remains to be minimised.
            name="weighted" if scenario.name == "agent-bound" and not delta else scenario.name,
            et_price=0.0 if scenario.name == "agent-bound" and not delta else scenario.et_price,
            epsilon=None if scenario.epsilon is None else max(0.0, scenario.epsilon - kpis.weighted_et),
            delta=delta,
            departures=tuple(time for time in departures if time >= soonest),
        )
