"""CP-SAT on the flexible shop with routing: a problem on stdin, a plan file on stdout.

For the furniture recipe: whole minutes, single vehicles of one speed and rate, no waiting on the road.
Routes carry no vehicle index. One multiple-circuit constraint holds them all, and a vehicle is chosen
at each route's last stop. ε is soft, at a price that no saving can match, so that the neighbourhood
search has a plan to work on from the start.
"""

import json
import sys
from collections import defaultdict
from itertools import accumulate, pairwise, permutations
from math import floor

import ortools
from ortools.sat.python import cp_model

TENTHS = 10
EXCESS_PRICE = 1000
MINUTE_PRICES = (0, 2, 5, 10, 20, 50, 100, 200, 500, 10_000)
WORKERS = 4
"""One searches the whole tree and the others neighbourhoods, which is where the better plans come from."""


class Model:
    def __init__(self, request):
        self.request = request
        self.orders, self.vehicles = request["orders"], request["vehicles"]
        self.minutes = [[int(value) for value in row] for row in request["minutes"]]
        work = sum(max(mode["minutes"] for mode in step["modes"]) for o in self.orders for step in o["steps"])
        # One order that late would use up ε alone.
        lightest = min(order["late_weight"] for order in self.orders)
        allowed = max(order["due"] for order in self.orders) + request["scenario"]["epsilon"] / lightest
        self.horizon = int(max(work, allowed) + max(map(max, self.minutes)))
        self.cp = cp_model.CpModel()
        self.costs = []
        completions = self.shop()
        self.routes(completions)
        self.fleet()
        self.cp.minimize(sum(self.costs) + EXCESS_PRICE * self.excess())

    def time(self):
        return self.cp.new_int_var(0, self.horizon, "")

    def shop(self):
        """Optional intervals, one for each mode, and a redundant limit on the steps in progress."""
        cp, on_machine, every_step, completions = self.cp, defaultdict(list), [], []
        self.modes = []
        for order in self.orders:
            end = 0
            for step in order["steps"]:
                lengths = [int(mode["minutes"]) for mode in step["modes"]]
                chosen = [cp.new_bool_var("") for _ in lengths]
                start, length = self.time(), cp.new_int_var(min(lengths), max(lengths), "")
                cp.add(start >= end)
                end = self.time()
                every_step.append(cp.new_interval_var(start, length, end, ""))
                cp.add_exactly_one(chosen)
                cp.add(length == cp_model.LinearExpr.weighted_sum(chosen, lengths))
                for mode, minutes, used in zip(step["modes"], lengths, chosen, strict=True):
                    machine = mode["machine"]
                    on_machine[machine].append(
                        cp.new_optional_fixed_size_interval_var(start, minutes, used, "")
                    )
                    self.costs.append(int(self.request["machines"][machine]) * minutes * used)
                    self.modes.append((order["id"], step["number"], machine, start, end, used))
            completions.append(end)
        for intervals in on_machine.values():
            cp.add_no_overlap(intervals)
        cp.add_cumulative(every_step, [1] * len(every_step), len(on_machine))
        return completions

    def routes(self, completions):
        """Departure, time and load pass along each arc. Node 0 is the plant, and node i order i - 1."""
        cp, largest = self.cp, int(max(vehicle["capacity"] for vehicle in self.vehicles))
        nodes = range(1, len(self.orders) + 1)
        size = {i: int(self.orders[i - 1]["size"]) for i in nodes}
        self.departure, self.arrival = ({i: self.time() for i in nodes} for _ in range(2))
        self.load = {i: cp.new_int_var(size[i], largest, "") for i in nodes}
        self.arcs = {pair: cp.new_bool_var("") for pair in permutations([0, *nodes], 2)}
        cp.add_multiple_circuit([(i, j, arc) for (i, j), arc in self.arcs.items()])
        for j in nodes:
            cp.add(self.departure[j] >= completions[j - 1])
            cp.add(self.arrival[j] > self.departure[j])
        for (i, j), arc in self.arcs.items():
            self.costs.append(self.minutes[i][j] * arc)
            if i == 0:
                cp.add(self.arrival[j] == self.departure[j] + self.minutes[0][j]).only_enforce_if(arc)
            elif j != 0:
                cp.add(self.arrival[j] == self.arrival[i] + self.minutes[i][j]).only_enforce_if(arc)
                cp.add(self.departure[j] == self.departure[i]).only_enforce_if(arc)
                cp.add(self.load[j] >= self.load[i] + size[j]).only_enforce_if(arc)

    def fleet(self):
        """One vehicle for each last stop, and redundant rows on the fleet's total room and size."""
        cp = self.cp
        capacities = [int(vehicle["capacity"]) for vehicle in self.vehicles]
        self.ends = {i: [cp.new_bool_var("") for _ in capacities] for i in self.load}
        for i, choices in self.ends.items():
            cp.add_exactly_one([*choices, ~self.arcs[i, 0]])
            room = cp_model.LinearExpr.weighted_sum(choices, capacities)
            cp.add(self.load[i] <= room + max(capacities) * (1 - self.arcs[i, 0]))
        used = [cp.new_bool_var("") for _ in capacities]
        for index, vehicle in enumerate(self.vehicles):
            cp.add_exactly_one([*(choices[index] for choices in self.ends.values()), ~used[index]])
            self.costs.append(int(vehicle["fixed_cost"]) * used[index])
        demand = int(sum(order["size"] for order in self.orders))
        cp.add(cp_model.LinearExpr.weighted_sum(used, capacities) >= demand)
        cp.add(sum(used) >= 1 + sum(room < demand for room in accumulate(sorted(capacities, reverse=True))))
        cp.add(sum(used) == sum(self.arcs[0, i] for i in self.load))

    def excess(self):
        """Weighted earliness and tardiness beyond ε, in tenths."""
        terms = []
        for order, arrival in zip(self.orders, self.arrival.values(), strict=True):
            early, late = self.time(), self.time()
            self.cp.add(early >= int(order["earliest"]) - arrival)
            self.cp.add(late >= arrival - int(order["due"]))
            terms += [
                round(TENTHS * order["early_weight"]) * early,
                round(TENTHS * order["late_weight"]) * late,
            ]
        excess = self.cp.new_int_var(0, TENTHS * self.horizon * len(self.orders), "")
        self.cp.add(sum(terms) - excess <= floor(TENTHS * self.request["scenario"]["epsilon"] + 1e-6))
        return excess

    def operations(self, value):
        return [
            {"order": order, "step": step, "machine": machine, "start": value(start), "end": value(end)}
            for order, step, machine, start, end, used in self.modes
            if value(used)
        ]

    def trips(self, value):
        taken = [pair for pair, arc in self.arcs.items() if value(arc)]
        following = dict(taken)
        for first in (j for i, j in taken if i == 0):
            route = [first]
            while following[route[-1]]:
                route.append(following[route[-1]])
            last = route[-1]
            yield {
                "vehicle": self.vehicles[[value(end) for end in self.ends[last]].index(1)]["id"],
                "departure": value(self.departure[first]),
                "return": value(self.arrival[last]) + self.minutes[last][0],
                "stops": [{"order": self.orders[i - 1]["id"], "time": value(self.arrival[i])} for i in route],
            }


def greedy_start(model, minute_price):
    """A simple plan's penalised cost and literals. Urgent orders go first, and two to a trip."""
    orders, minutes = model.orders, model.minutes
    urgent = sorted(model.load, key=lambda i: orders[i - 1]["due"] - minutes[0][i])
    cost, made, chosen = greedy_shop(model, urgent, minute_price)
    deviation = 0
    for index in sorted(range(len(model.vehicles)), key=lambda v: -model.vehicles[v]["capacity"]):
        route, room = [0], model.vehicles[index]["capacity"]
        for _ in range(2):
            if fitting := [i for i in urgent[:4] if orders[i - 1]["size"] <= room]:
                route.append(min(fitting, key=minutes[route[-1]].__getitem__) if route[1:] else fitting[0])
                urgent.remove(route[-1])
                room -= orders[route[-1] - 1]["size"]
        if route[1:]:
            chosen += [*(model.arcs[arc] for arc in pairwise([*route, 0])), model.ends[route[-1]][index]]
            deviation += least_deviation(model, route, max(made[i] for i in route[1:]))
    return cost + EXCESS_PRICE * TENTHS * max(0, deviation - model.request["scenario"]["epsilon"]), chosen


def greedy_shop(model, sequence, minute_price):
    """Each step goes where its cost, plus a price on the minute it ends, is least."""
    used = {(order, step, machine): literal for order, step, machine, _, _, literal in model.modes}
    free, made, total, chosen = defaultdict(int), defaultdict(int), 0, []
    for i in sequence:
        order = model.orders[i - 1]
        for step in order["steps"]:
            options = []
            for mode in step["modes"]:
                machine, length = mode["machine"], mode["minutes"]
                cost, end = model.request["machines"][machine] * length, max(made[i], free[machine]) + length
                options.append((cost + minute_price * end, cost, end, machine))
            _, cost, end, machine = min(options)
            made[i] = free[machine] = end
            total += cost
            chosen.append(used[order["id"], step["number"], machine])
    return total, made, chosen


def least_deviation(model, route, ready):
    offsets = accumulate(model.minutes[i][j] for i, j in pairwise(route))
    stops = [(model.orders[i - 1], offset) for i, offset in zip(route[1:], offsets, strict=True)]
    return min(
        sum(
            order["early_weight"] * max(0, order["earliest"] - leave - offset)
            + order["late_weight"] * max(0, leave + offset - order["due"])
            for order, offset in stops
        )
        for leave in {max(ready, o[edge] - offset) for o, offset in stops for edge in ("earliest", "due")}
    )


def hint(model, seconds):
    """Let the solver time the best greedy plan, since only a complete hint is sure to be taken up."""
    _, literals = min((greedy_start(model, price) for price in MINUTE_PRICES), key=lambda start: start[0])
    fixed, solver = model.cp.clone(), cp_model.CpSolver()
    fixed.add_bool_and([fixed.get_bool_var_from_proto_index(literal.index) for literal in literals])
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = WORKERS
    if solver.solve(fixed) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        for index, value in enumerate(solver.response_proto.solution):
            model.cp.add_hint(model.cp.get_int_var_from_proto_index(index), value)
    return solver.wall_time


def main():
    request = json.load(sys.stdin)
    model, solver = Model(request), cp_model.CpSolver()
    spent = hint(model, request["seconds"] / 10)
    solver.parameters.max_time_in_seconds = max(0.0, request["seconds"] - spent)
    solver.parameters.random_seed = request["seed"]
    solver.parameters.num_workers = WORKERS
    solver.parameters.num_full_subsolvers = 1
    # With thousands of arcs, a full presolve takes seconds, and every neighbourhood repeats it.
    solver.parameters.max_presolve_iterations = 1
    solver.parameters.cp_model_probing_level = 0
    status = solver.solve(model.cp)
    plan = {
        "method": f"CP-SAT {ortools.__version__}",
        "status": "unknown",
        "seconds": spent + solver.wall_time,
    }
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        plan |= {
            "status": "optimal" if status == cp_model.OPTIMAL else "feasible",
            "bound": solver.best_objective_bound,
            "operations": model.operations(solver.value),
            "trips": list(model.trips(solver.value)),
        }
    json.dump(plan, sys.stdout)


if __name__ == "__main__":
    main()
