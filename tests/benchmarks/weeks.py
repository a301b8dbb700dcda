"""Invented working weeks of any size, each built around a punctual plan that plain rules made.

The plant has four stages of unequal machines with changeovers, and works from 06:00 to 22:00. The plain
rules sweep the customers into full truckloads, make the loads one after another with each step on the
machine that ends it first, and send each load as soon as it is made. Every order then gets the four-hour
slot in which that plan delivers it, and the fleet is the trucks that the plan needs, plus some vans.
"""

import csv
import random
import tempfile
from dataclasses import dataclass, replace
from itertools import permutations
from math import atan2, dist
from pathlib import Path

from floor2door import Operation, Plan, Scenario, Stop, Trip, evaluate, load
from floor2door.model import to_second

STAGES = ("Cut", "Mill", "Coat", "Fit")
FAMILIES = "abcde"
ORDERS_PER_MACHINE = 50
ORDERS_PER_TOWN = 20
FEWEST_TOWNS = 15
MODES = 3
DAY, SHIFT, SLOT = 1440, 960, 240
LOADING = 20
TRUCK_CAPACITY = 24
PLANT = (0.0, 0.0)
PUNCTUAL = Scenario("tradeoff", epsilon=0.0)


@dataclass(frozen=True)
class Job:
    name: str
    place: tuple[float, float]
    family: str
    size: int
    service: int
    late_weight: int
    steps: list[dict[str, int]]
    """For each step, the minutes on each machine that can do it."""


def week(orders, seed=0):
    """The problem, whose scenario is the cheapest plan with ε = 0, and the plain plan's cost."""
    with tempfile.TemporaryDirectory() as folder:
        plan = write_week(Path(folder), orders, seed)
        problem = replace(load(folder), scenario=PUNCTUAL)
    evaluation = evaluate(problem, plan)
    if not evaluation.valid:
        raise AssertionError(f"The plain plan breaks a rule: {evaluation.violations[0]}")
    return problem, evaluation.kpis.total_cost


def write_week(folder, orders, seed=0):
    """Write the week's tables to a folder, and return its plain plan."""
    rng = random.Random(f"week {orders} {seed}")
    per_stage = max(2, orders // ORDERS_PER_MACHINE)
    stages = [{f"{stage}{n + 1}": rng.uniform(0.8, 1.25) for n in range(per_stage)} for stage in STAGES]
    # A fast machine tends to cost more for each minute.
    rates = {name: round(rng.uniform(0.65, 1.45) / pace, 2) for row in stages for name, pace in row.items()}
    setups = {pair: rng.randint(4, 16) for pair in permutations(FAMILIES, 2)}
    jobs = _jobs(rng, orders, stages)
    loads = _truckloads(jobs)
    rng.shuffle(loads)
    operations = _produce([job for truckload in loads for job in truckload], setups)
    plan = Plan(operations, _deliver(loads, {one.order: one.end for one in operations}))
    for name, rows in _tables(jobs, rates, setups, plan).items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    return plan


def _jobs(rng, orders, stages):
    count = max(FEWEST_TOWNS, orders // ORDERS_PER_TOWN)
    towns = [(rng.uniform(-70, 70), rng.uniform(-70, 70)) for _ in range(count)]

    def modes(paces):
        minutes = rng.randint(20, 100)
        return {
            name: round(minutes * paces[name]) for name in rng.sample(list(paces), min(MODES, len(paces)))
        }

    return [
        Job(
            f"J{number + 1}",
            tuple(round(rng.gauss(centre, 4), 1) for centre in rng.choice(towns)),
            rng.choice(FAMILIES),
            rng.randint(1, 6),
            rng.choice((5, 10, 15)),
            rng.choice((1, 1, 2)),
            [modes(paces) for paces in stages],
        )
        for number in range(orders)
    ]


def _truckloads(jobs):
    loads = [[]]
    for job in sorted(jobs, key=lambda job: atan2(job.place[1], job.place[0])):
        if sum(other.size for other in loads[-1]) + job.size > TRUCK_CAPACITY:
            loads.append([])
        loads[-1].append(job)
    return loads


def _produce(jobs, setups):
    """Times are counted in working minutes, and put on the clock at the end."""
    free, family, operations = {}, {}, []
    for job in jobs:
        end = 0
        for step, modes in enumerate(job.steps, start=1):
            ends = {
                name: max(end, free.get(name, 0) + setups.get((family.get(name), job.family), 0)) + minutes
                for name, minutes in modes.items()
            }
            machine = min(ends, key=ends.get)
            end = free[machine] = ends[machine]
            family[machine] = job.family
            start = _on_the_clock(end - modes[machine])
            operations.append(Operation(job.name, step, machine, start, _on_the_clock(end - 1) + 1))
    return tuple(operations)


def _on_the_clock(working_minute):
    days, minute = divmod(working_minute, SHIFT)
    return days * DAY + minute


def _deliver(loads, made):
    """A load that can't be back within the shift waits for the next. It takes the first free truck."""
    timed = []
    for truckload in loads:
        offsets, length = _nearest_first(truckload)
        loading = max(made[job.name] for job in truckload)
        if loading % DAY + LOADING + length > SHIFT:
            loading += DAY - loading % DAY
        timed.append((loading + LOADING, length, offsets))
    back, trips = {}, []
    for departure, length, offsets in sorted(timed):
        unit = next((unit for unit in back if back[unit] + LOADING <= departure), len(back) + 1)
        back[unit] = to_second(departure + length)
        stops = tuple(Stop(name, to_second(departure + offset)) for name, offset in offsets)
        trips.append(Trip("truck", unit, departure, back[unit], stops))
    return tuple(trips)


def _nearest_first(truckload):
    """Each stop's minutes after the departure, and the whole trip's. A km takes a minute."""
    left, here, time, offsets = list(truckload), PLANT, 0.0, []
    while left:
        job = min(left, key=lambda job, here=here: dist(here, job.place))
        left.remove(job)
        time += to_second(dist(here, job.place))
        offsets.append((job.name, time))
        here, time = job.place, time + job.service
    return offsets, time + to_second(dist(here, PLANT))


def _tables(jobs, rates, setups, plan):
    opens = {stop.order: int(stop.time // SLOT) * SLOT for trip in plan.trips for stop in trip.stops}
    trucks = max(trip.unit for trip in plan.trips)
    facts = ("order", "x", "y", "family", "size", "service_minutes", "late_weight")
    return {
        "settings": [("setting", "value"), ("start", "2027-01-11 06:00"), ("speed_kmh", 60), ("detour", 1)],
        "sites": [("site", "role", "x", "y", "service_minutes"), ("plant", "plant", *PLANT, LOADING)],
        "shifts": [("resource", "days", "from", "to"), ("", "Mon-Sun", "06:00", "22:00")],
        "machines": [("machine", "cost_per_minute"), *rates.items()],
        "setups": [("from_family", "to_family", "minutes"), *((*pair, n) for pair, n in setups.items())],
        "vehicles": [
            ("vehicle", "count", "capacity", "fixed_cost", "cost_per_minute", "max_trips"),
            ("truck", trucks, TRUCK_CAPACITY, 200, 1, 20),
            ("van", max(1, trucks // 4), 10, 100, 0.7, 20),
        ],
        "orders": [(*facts, "early_weight", "earliest", "due")]
        + [
            (job.name, *job.place, job.family, job.size, job.service, job.late_weight, 0.2, slot, slot + SLOT)
            for job in jobs
            for slot in [opens[job.name]]
        ],
        "operations": [("order", "step", "machine", "minutes")]
        + [
            (job.name, step, *mode)
            for job in jobs
            for step, modes in enumerate(job.steps, start=1)
            for mode in modes.items()
        ],
    }
