"""The public routing and job-shop files as problems, each with its best known value."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from floor2door.model import Machine, Mode, Order, Problem, Scenario, Site, Step, Travel, Vehicle

# The shop files state no values. Those of mk01 to mk09 are optimal, and the others are the best known.
MAKESPANS = {
    "mk01": 40,
    "mk02": 26,
    "mk03": 204,
    "mk04": 60,
    "mk05": 172,
    "mk06": 57,
    "mk07": 139,
    "mk08": 523,
    "mk09": 307,
    "mk10": 193,
    "ta42": 1937,
    "ta61": 2868,
    "dpp16a": 2231,
    "behnke38": 389,
}
HARD_WINDOWS = Scenario("tradeoff", epsilon=0.0)


@dataclass(frozen=True)
class Instance:
    name: str
    problem: Problem
    """Its `scenario` makes the first objective the figure that the literature reports."""
    best_known: float | None = None


def instances(folder, kind, wanted=lambda name: True):
    """The wanted instances of one of the kinds in `READERS`, below the folder of public files."""
    subfolder, pattern, read = READERS[kind]
    paths = sorted((Path(folder) / subfolder).glob(pattern))
    found = [read(path) for path in paths if wanted(path.stem)]
    return found if kind == "job-shop" else sorted(found, key=lambda one: len(one.problem.orders))


def cvrp(path):
    """Uchoa et al.: an unlimited fleet, and distances rounded to the nearest whole number."""
    specs, sections = _vrplib(path)
    points = sections["NODE_COORD_SECTION"]
    orders = _sized(sections)
    truck = Vehicle("truck", None, float(specs["CAPACITY"]), cost_per_km=1.0)
    problem = _routing(points, np.floor(_distances(points) + 0.5), orders[1:], [truck], Scenario("tradeoff"))
    return Instance(path.stem, problem, _stated_cost(path))


def vrptw(path):
    """Solomon: hard windows, and distances cut to one decimal."""
    lines = [line.split() for line in path.read_text().splitlines()[1:]]
    (count, capacity), *nodes = [list(map(float, line)) for line in lines if line and line[0].isdigit()]
    orders = [
        Order(str(node), str(node), size=size, earliest=opens, due=closes, service_minutes=service)
        for node, (_, _, _, size, opens, closes, service) in enumerate(nodes)
    ]
    points = [node[1:3] for node in nodes]
    truck = Vehicle("truck", int(count), capacity, cost_per_km=1.0, available_until=orders[0].due)
    problem = _routing(points, _cut(_distances(points)), orders[1:], [truck], HARD_WINDOWS)
    return Instance(path.stem, problem, _stated_cost(path))


def multi_trip(path):
    """Yang: as Solomon, with releases and any number of reloads. The solution files count in tenths."""
    return Instance(path.stem, _with_windows(path, reloads=True), _stated_cost(path, scale=10))


def long_windows(path):
    """Gehring and Homberger: as Solomon, in the VRPLIB format."""
    return Instance(path.stem, _with_windows(path, reloads=False), _stated_cost(path))


def mixed_fleet(path):
    """Pessoa et al.: exact distances. The file lists each vehicle, and gives its costs in hundredths."""
    specs, sections = _vrplib(path)
    free = [[0.0]] * int(specs["VEHICLES"])
    columns = ("CAPACITY", "VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST")
    units = zip(*(np.ravel(sections.get(f"{name}_SECTION", free)).tolist() for name in columns), strict=True)
    fleet = [
        Vehicle(f"type {number}", count, capacity, fixed_cost=fixed / 100, cost_per_km=rate / 100)
        for number, ((capacity, fixed, rate), count) in enumerate(Counter(units).items(), start=1)
    ]
    points = sections["NODE_COORD_SECTION"]
    problem = _routing(points, _distances(points), _sized(sections)[1:], fleet, Scenario("tradeoff"))
    return Instance(path.stem, problem, _stated_cost(path))


def large_routing(path):
    return {"CVRP": cvrp, "VRPTW": long_windows, "HFVRP": mixed_fleet}[_vrplib(path)[0]["TYPE"]](path)


def job_shop(path):
    """Flexible shops in Brandimarte's format, and Taillard's shops, whose header has only two numbers.

    One truck takes all in no time, so the one weighted order is late by the makespan.
    """
    header, *jobs = [line.split() for line in path.read_text().splitlines() if line.strip()]
    steps = _fixed_steps if len(header) == 2 else _steps
    orders = tuple(
        Order(f"J{number}", f"J{number}", steps(map(int, job)), due=0.0, late_weight=float(number == 1))
        for number, job in enumerate(jobs, start=1)
    )
    sites = (Site("plant", "plant"), *(Site(order.site) for order in orders))
    machines = tuple(Machine(f"M{number}") for number in range(1, int(header[1]) + 1))
    problem = Problem(
        orders, machines, (Vehicle("truck"),), sites, Travel(np.zeros((len(sites), len(sites))))
    )
    return Instance(path.stem, problem, MAKESPANS.get(path.stem))


READERS = {
    "cvrp": ("cvrp", "*.vrp", cvrp),
    "vrptw": ("vrptw", "*.txt", vrptw),
    "multi-trip": ("multi-trip", "*.vrp", multi_trip),
    "job-shop": ("job-shop", "*.txt", job_shop),
    "large-routing": ("large", "*.vrp", large_routing),
    "large-shop": ("large", "*.txt", job_shop),
}
"""For each kind: its subfolder, its files and their reader."""


def _with_windows(path, reloads):
    specs, sections = _vrplib(path)
    service, windows = float(specs["SERVICE_TIME"]), sections["TIME_WINDOW_SECTION"]
    releases = sections.get("RELEASE_TIME_SECTION", [[0.0]] * len(windows))
    depot, *orders = [
        replace(order, earliest=opens, due=closes, release=ready, service_minutes=service)
        for order, (opens, closes), (ready,) in zip(_sized(sections), windows, releases, strict=True)
    ]
    truck = Vehicle(
        "truck",
        int(specs["VEHICLES"]),
        float(specs["CAPACITY"]),
        cost_per_km=1.0,
        max_trips=len(orders) if reloads else 1,
        available_until=depot.due,
    )
    points = sections["NODE_COORD_SECTION"]
    return _routing(points, _cut(_distances(points)), orders, [truck], HARD_WINDOWS)


def _sized(sections):
    """An order for each node, the depot included."""
    return [Order(str(node), str(node), size=size) for node, (size,) in enumerate(sections["DEMAND_SECTION"])]


def _fixed_steps(numbers):
    """Pairs of a machine, counted from 0, and its minutes."""
    return tuple(
        Step(step, (Mode(f"M{machine + 1}", float(next(numbers))),))
        for step, machine in enumerate(numbers, start=1)
    )


def _steps(numbers):
    return tuple(
        Step(step, tuple(Mode(f"M{next(numbers)}", float(next(numbers))) for _ in range(next(numbers))))
        for step in range(1, next(numbers) + 1)
    )


def _vrplib(path):
    """The `KEY: value` lines, and each section's rows without their node numbers."""
    specs, sections, rows = {}, {}, []
    for line in filter(None, map(str.strip, path.read_text().splitlines())):
        if ":" in line:
            key, value = line.split(":", 1)
            specs[key.strip()] = value.strip()
        elif line[0].isalpha():
            rows = sections[line] = []
        else:
            rows.append([float(word) for word in line.split()[1:]])
    return specs, sections


def _distances(points):
    x, y = np.array(points).T
    return np.hypot(x[:, None] - x, y[:, None] - y)


def _cut(distances):
    return np.floor(distances * 10 + 1e-9) / 10


def _routing(points, distances, orders, fleet, scenario):
    sites = tuple(
        Site(str(node), "customer" if node else "plant", x=x, y=y) for node, (x, y) in enumerate(points)
    )
    travel = Travel(np.round(distances * 60) / 60, distances)  # Times are whole seconds.
    return Problem(tuple(orders), (), tuple(fleet), sites, travel, scenario=scenario)


def _stated_cost(path, scale=1):
    solution = path.with_suffix(".sol")
    match = re.search(r"Cost:?\s*([\d.]+)", solution.read_text()) if solution.exists() else None
    return float(match[1]) / scale if match else None
