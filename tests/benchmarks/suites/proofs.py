"""Proofs and certified gaps on the papers' recipes. Their own instances are unpublished."""

from itertools import product

from floor2door import generate
from floor2door.model.scenario import CARRIER_SCENARIOS
from tests.benchmarks.bench import Case
from tests.benchmarks.report import Table, mean_by_seed, spread
from tests.benchmarks.trial import solved

SHAPES = list(product((1, 2, 3), (1, 2, 3)))
CORNER_SHAPES = [(1, 1), (1, 3), (2, 2), (3, 1), (3, 3)]


def windows(bench):
    """Kesen and Bektaş's grid, in both cases. Target: every proof in 3 s, and in 30 s at 12 orders."""
    table = Table("Orders", "Limit (s)", "Cases", "Proven", "Mean (s)", "Slowest (s)", "Not proven")
    for orders in (5, 6, 7, 8, 9, 10, 12):
        limit, shapes = (3, SHAPES) if orders <= 10 else (30, CORNER_SHAPES)
        results = {}
        for (machines, vehicles), waiting in product(shapes, ("anywhere", "dock")):
            name = f"windows-{orders}-{machines}-{vehicles}-{waiting}"
            if bench.wants(name):
                seed = 100 * orders + 10 * machines + vehicles
                problem = generate.windows(orders, machines, vehicles, waiting, seed=seed)
                results[name] = bench.measure(Case(name, solved, problem, limit))
        if results:
            unproven = [name for name, found in results.items() if set(found["status"]) != {"optimal"}]
            statuses = zip(*(found["status"] for found in results.values()), strict=True)
            proven = [by_case.count("optimal") for by_case in statuses]
            seconds = [found["seconds"] for found in results.values()]
            times = (mean_by_seed(seconds), max(map(max, seconds)))
            table.row(orders, limit * bench.trial.scale, len(results), proven, *times, ", ".join(unproven))


def agents(bench):
    """Gharaei and Jolai's recipe, 60 s. Target: proven to 12 orders, and a gap of 3% at most to 500."""
    table = Table("Instance", "Status", "Cost", "Bound", "Certified gap (%)", "Seconds")
    for orders in (6, 9, 12, 30, 100, 200, 500):
        if bench.wants(name := f"agents-{orders}"):
            found = bench.measure(Case(name, solved, generate.agents(orders, seed=orders), 60))
            table.row(name, *map(found.get, ("status", "objective", "bound", "gap", "seconds")))


def carrier(bench):
    """A promise of 10, 30 s. Target: a gap under 25% at 20 orders, and seeds within 1% of each other."""
    table = Table("Instance", "Status", "Objective", "Bound", "Certified gap (%)", "Seeds apart (%)")
    for orders, scenario in product((20, 60), CARRIER_SCENARIOS):
        if bench.wants(name := f"carrier-{orders}-{scenario}"):
            problem = generate.carrier(orders, scenario=scenario, promise=10, seed=orders)
            found = bench.measure(Case(name, solved, problem, 30))
            figures = map(found.get, ("status", "objective", "bound", "gap"))
            table.row(name, *figures, spread(found["objective"]))
