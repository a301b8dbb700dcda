"""PyJobShop for the shop, then PyVRP with those releases: a week on stdin, a plan file on stdout.

This is what a careful user of the two libraries would build for the weeks, in which machines and vehicles
all work the same daily shift.

- The shop minimises the cost of steps and changeovers, with a price on being made too late to ship.
  PyJobShop has no objective for cost, so one is added to its CP-SAT model.
- Given a whole week with changeovers, CP-SAT does not improve on its start in this time. So the shop is
  solved on a rolling horizon, a batch of orders at a time, each from a due-date dispatch. A price on each
  step's end keeps capacity for later batches; it is the one with which that dispatch does best on the week.
  If the dispatch alone gives the better week, as it can with many machines, that is taken.
- Each day's deliveries are a routing problem of their own, with releases, reloads and the mixed fleet.
  The days are shared out over the cores.

Each half gets half of the time. Reading the request and dispatching the whole week come on top.
"""

import json
import os
import sys
import time
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from itertools import pairwise, permutations
from math import ceil, floor

import numpy as np
import pyjobshop
import pyvrp
from pyjobshop.solvers.ortools import CPModel
from pyvrp.stop import MaxRuntime

DAY = 1440
MARGIN = 120
"""Minutes by which an order should be made sooner than a direct trip needs, so that trips can be shared."""
LATE_PRICE = 100
"""In hundredths, like the machines' rates, for each minute of that margin that is missed."""
END_PRICES = (0, 2, 5, 10, 20, 50, 100, 200, 1000)
STEPS_PER_MACHINE, MOST_ORDERS = 2, 8
"""The size of a batch."""
CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()


class Week:
    """The shop counts working minutes, so it needs no breaks. A task is (order's index, step's index)."""

    def __init__(self, request):
        self.orders, self.vehicles = request["orders"], request["vehicles"]
        self.minutes = np.array(request["minutes"])
        self.loading = request["sites"][0]["service_minutes"]
        self.shift = int(self.vehicles[0]["calendar"]["closed"][0][0])
        self.rates = {name: round(100 * rate) for name, rate in request["machines"].items()}
        self.setups = {name: {(a, b): int(n) for a, b, n in rows} for name, rows in request["setups"].items()}
        self.modes = {
            (j, k): {mode["machine"]: int(mode["minutes"]) for mode in step["modes"]}
            for j, order in enumerate(self.orders)
            for k, step in enumerate(order["steps"])
        }
        self.ship_by = [self._ship_by(order) for order in self.orders]

    def _ship_by(self, order):
        day, drive = order["earliest"] // DAY, self.minutes[0, order["site"]]
        latest = min(order["due"] - day * DAY, self.shift - order["service_minutes"] - drive)
        return max(0, floor(day * self.shift + latest - drive - self.loading) - MARGIN)

    def setup(self, machine, before, task):
        if before is None:
            return 0
        return self.setups[machine].get((self.orders[before[0]]["family"], self.orders[task[0]]["family"]), 0)

    def clock(self, minute):
        return minute // self.shift * DAY + minute % self.shift


def dispatch(week, tasks, end_price, before=None):
    """Each task's machine, start and end, when they are placed in turn after the schedule `before`."""
    last = {machine: queue[-1] for machine, queue in queues(before or {}).items()}
    free, made, schedule = Counter({m: before[task][2] for m, task in last.items()}), Counter(), {}
    for task in tasks:
        options = []
        for machine, minutes in week.modes[task].items():
            change = week.setup(machine, last.get(machine), task)
            start = max(made[task[0]], free[machine] + change)
            price = week.rates[machine] * (change + minutes) + end_price * (start + minutes)
            options.append((price, machine, start, start + minutes))
        _, machine, _, end = best = min(options)
        schedule[task], last[machine], free[machine], made[task[0]] = best[1:], task, end, end
    return schedule


def queues(schedule):
    tasks = defaultdict(list)
    for task in sorted(schedule, key=lambda task: schedule[task][1]):
        tasks[schedule[task][0]].append(task)
    return tasks


def completions(schedule):
    return {j: end for (j, _), (_, _, end) in sorted(schedule.items())}


def score(week, schedule):
    total = sum(week.rates[machine] * (end - start) for machine, start, end in schedule.values())
    for machine, tasks in queues(schedule).items():
        total += week.rates[machine] * sum(week.setup(machine, *pair) for pair in pairwise(tasks))
    return total + LATE_PRICE * sum(max(0, end - week.ship_by[j]) for j, end in completions(schedule).items())


class Batch:
    """Some orders' tasks. Each machine's last task so far stands for all its earlier work."""

    def __init__(self, week, tasks, end_price, before):
        self.week, self.new = week, tasks
        self.machines = list(dict.fromkeys(name for task in tasks for name in week.modes[task]))
        last = {queue[-1]: name for name, queue in queues(before).items() if name in self.machines}
        self.fixed = {task: (name, 0, before[task][2]) for task, name in last.items()}
        self.tasks = [*tasks, *self.fixed]
        self.modes = [(task, *mode) for task in tasks for mode in week.modes[task].items()]
        self.modes += [(task, name, end) for task, (name, _, end) in self.fixed.items()]
        self.data = self._data()
        self.cp = CPModel(self.data)
        self._minimise_cost(end_price)
        self.start = dispatch(week, tasks, end_price, self.fixed)
        self._hint(self.start | self.fixed)

    def _data(self):
        week, model = self.week, pyjobshop.Model()
        machines = {name: model.add_machine() for name in self.machines}
        jobs = {j: model.add_job(due_date=week.ship_by[j]) for j, step in self.new if step == 0}
        tasks = {task: model.add_task(jobs[task[0]]) for task in self.new}
        tasks |= {task: model.add_task(latest_start=0) for task in self.fixed}
        eligible = defaultdict(list)
        for task, name, minutes in self.modes:
            model.add_mode(tasks[task], machines[name], minutes)
            eligible[name].append(task)
        for first, second in pairwise(self.new):
            if first[0] == second[0]:
                model.add_end_before_start(tasks[first], tasks[second])
        for name, some in eligible.items():
            for first, second in permutations(some, 2):
                model.add_setup_time(
                    machines[name], tasks[first], tasks[second], week.setup(name, first, second)
                )
        model.set_objective(weight_total_tardiness=1)
        return model.data()

    def _arcs(self):
        """A machine, two of its tasks, and the variable that says whether one directly follows the other."""
        for name, sequence in zip(self.machines, self.cp.variables.sequence_vars.values(), strict=True):
            for (first, second), arc in sequence.arcs.items():
                if first != second and sequence.DUMMY not in (first, second):
                    yield name, self.tasks[first], self.tasks[second], arc

    def _minimise_cost(self, end_price):
        week, variables = self.week, self.cp.variables
        terms = [LATE_PRICE * late for late in variables.tardiness_vars]
        terms += [end_price * task.end for task in variables.task_vars]
        for (_, name, minutes), used in zip(self.modes, variables.mode_vars, strict=True):
            terms.append(week.rates[name] * minutes * used)
        terms += [week.rates[name] * week.setup(name, a, b) * arc for name, a, b, arc in self._arcs()]
        self.cp.model.minimize(sum(terms))

    def _hint(self, schedule):
        """PyJobShop's own warm start also hints at arcs between tasks that are not neighbours."""
        index, model = {mode[:2]: at for at, mode in enumerate(self.modes)}, self.cp.model
        tasks = [
            pyjobshop.ScheduledTask(index[task, name], [self.machines.index(name)], start, end)
            for task in self.tasks
            for name, start, end in [schedule[task]]
        ]
        self.cp.variables.warmstart(pyjobshop.Solution(self.data, tasks))
        hints = dict(zip(model.proto.solution_hint.vars, model.proto.solution_hint.values, strict=True))
        used = {(name, *pair) for name, queue in queues(schedule).items() for pair in pairwise(queue)}
        hints |= {arc.index: int((name, first, second) in used) for name, first, second, arc in self._arcs()}
        model.clear_hints()
        for variable, value in hints.items():
            model.add_hint(model.get_int_var_from_proto_index(variable), value)

    def solve(self, seconds, seed):
        # A full presolve would use up the time.
        light = {"max_presolve_iterations": 1, "cp_model_probing_level": 0, "symmetry_level": 0}
        found = self.cp.solve(seconds, num_workers=CORES, random_seed=seed, **light).best.tasks
        pairs = zip(self.new, found, strict=False)
        return {task: (self.modes[one.mode][1], one.start, one.end) for task, one in pairs} or self.start


def schedule_shop(week, seconds, seed):
    tasks = sorted(week.modes, key=lambda task: (week.ship_by[task[0]], task))
    end_price = min(END_PRICES, key=lambda price: score(week, dispatch(week, tasks, price)))
    steps = len(week.orders[0]["steps"])
    size = steps * min(MOST_ORDERS, ceil(STEPS_PER_MACHINE * len(week.rates) / steps))
    schedule, deadline = {}, time.monotonic() + seconds
    for first in range(0, len(tasks), size):
        some = tasks[first : first + size]
        until = time.monotonic() + (deadline - time.monotonic()) * len(some) / (len(tasks) - first)
        if until <= time.monotonic():
            schedule |= dispatch(week, some, end_price, schedule)
        else:
            batch = Batch(week, some, end_price, schedule)
            schedule |= batch.solve(max(0.0, until - time.monotonic()), seed)
    return min(schedule, dispatch(week, tasks, end_price), key=lambda schedule: score(week, schedule))


def day_of(week, order, made):
    """The day of its window or, if it is made too late for that, the first on which it can be delivered."""
    trip = week.loading + 2 * week.minutes[0, order["site"]] + order["service_minutes"]
    return int(max(order["earliest"] // DAY, made // DAY + (made % DAY + trip > week.shift)))


def routing_data(week, day, orders, made, days):
    """In seconds from the day's start. Service is paid for like driving, so it counts as distance too."""

    def seconds(minutes):
        return max(0, round(60 * (minutes - day * DAY)))

    sites = [0, *(week.orders[j]["site"] for j in orders)]
    durations = np.rint(60 * week.minutes[np.ix_(sites, sites)]).astype(np.int64)
    service = np.array([0, *(round(60 * week.orders[j]["service_minutes"]) for j in orders)])
    distances = (durations + service) * (1 - np.eye(len(sites), dtype=np.int64))
    loading, clients = round(60 * week.loading), []
    for at, j in enumerate(orders, start=1):
        order, release = week.orders[j], seconds(made[j])
        closes = max(seconds(order["due"]), release + loading + durations[0, at])
        window = {"tw_early": seconds(order["earliest"]), "tw_late": closes, "release_time": release}
        clients.append(pyvrp.Client(at, [round(600 * order["size"])], service_duration=service[at], **window))
    fleet = [
        pyvrp.VehicleType(
            row["count"],
            [round(600 * row["capacity"])],
            fixed_cost=round(600 * row["fixed_cost"] / days),
            unit_distance_cost=round(10 * row["cost_per_minute"]),
            tw_late=60 * week.shift,
            reload_depots=[0],
            max_reloads=max(1, row["max_trips"] // days) - 1,
        )
        for row in week.vehicles
    ]
    locations, depot = [pyvrp.Location(0, 0) for _ in sites], pyvrp.Depot(0, service_duration=loading)
    return pyvrp.ProblemData(locations, clients, [depot], fleet, [distances], [durations])


def route_day(data, seconds, seed):
    """For each vehicle, its row and its trips as lists of clients."""
    tours = []
    for route in pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).best.routes():
        trips = defaultdict(list)
        for activity in route:
            if activity.is_client():
                trips[activity.trip].append(activity.idx)
        tours.append((route.vehicle_type(), list(trips.values())))
    return tours


def timed_trip(week, orders, ready):
    """As early as it can leave. A trip that would not be back within the shift goes on the next day."""
    for loading in (ready, (ready // DAY + 1) * DAY):
        clock, here, stops = loading + week.loading, 0, []
        for order in (week.orders[j] for j in orders):
            clock = max(clock + week.minutes[here, order["site"]], order["earliest"])
            stops.append({"order": order["id"], "time": clock})
            clock, here = clock + order["service_minutes"], order["site"]
        back = clock + week.minutes[here, 0]
        if back <= loading // DAY * DAY + week.shift + 1e-6:
            break
    return {"departure": loading + week.loading, "return": back, "stops": stops}


def deliver(week, made, seconds, seed):
    days = defaultdict(list)
    for j, order in enumerate(week.orders):
        days[day_of(week, order, made[j])].append(j)
    each = seconds / ceil(len(days) / CORES)
    with ProcessPoolExecutor(CORES) as pool:
        jobs = {
            day: pool.submit(route_day, routing_data(week, day, orders, made, len(days)), each, seed)
            for day, orders in sorted(days.items())
        }
    free = Counter()
    for day, job in jobs.items():
        units = Counter()
        for row, trips in job.result():
            units[row] += 1
            for orders in ([days[day][client] for client in trip] for trip in trips):
                trip = timed_trip(week, orders, max(day * DAY, free[row, units[row]], *map(made.get, orders)))
                free[row, units[row]] = trip["return"]
                yield trip | {"vehicle": week.vehicles[row]["id"], "unit": units[row]}


def main():
    request = json.load(sys.stdin)
    started, week, seconds, seed = time.monotonic(), Week(request), request["seconds"] / 2, request["seed"]
    schedule = schedule_shop(week, seconds, seed)
    schedule = {t: (name, week.clock(s), week.clock(e - 1) + 1) for t, (name, s, e) in schedule.items()}
    operations = [
        {
            "order": order["id"],
            "step": order["steps"][k]["number"],
            "machine": name,
            "start": start,
            "end": end,
        }
        for (j, k), (name, start, end) in schedule.items()
        for order in [week.orders[j]]
    ]
    trips = list(deliver(week, completions(schedule), seconds, seed))
    method = f"PyJobShop {version('pyjobshop')}, PyVRP {version('pyvrp')}"
    seconds = time.monotonic() - started
    json.dump({"method": method, "seconds": seconds, "operations": operations, "trips": trips}, sys.stdout)


if __name__ == "__main__":
    main()
