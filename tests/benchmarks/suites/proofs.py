"""Proofs and certified gaps on the papers' recipes. Their own instances are unpublished."""

from itertools import product

from floor2door import generate
from tests.benchmarks.report import Table, mean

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
                results[name] = bench.solve(
                    generate.windows(orders, machines, vehicles, waiting, seed=seed), limit
                )
        if results:
            unproven = [name for name, result in results.items() if result.status != "optimal"]
            seconds = [result.seconds for result in results.values()]
            counts = (len(results), len(results) - len(unproven))
            table.row(orders, limit * bench.scale, *counts, mean(seconds), max(seconds), ", ".join(unproven))


def agents(bench):
    """Gharaei and Jolai's recipe, 60 s. Target: proven to 12 orders, and a gap of 3% at most to 500."""
    table = Table("Instance", "Status", "Cost", "Bound", "Certified gap (%)", "Seconds")
    for orders in (6, 9, 12, 30, 100, 200, 500):
        if bench.wants(name := f"agents-{orders}"):
            result = bench.solve(generate.agents(orders, seed=orders), 60)
            gap = None if result.gap is None else 100 * result.gap
            table.row(name, result.status, result.objective, result.bound, gap, result.seconds)
