"""Whole fronts at equal time."""

from floor2door.model import MethodError
from floor2door.solve import pareto
from tests.benchmarks.hypervolume import shares
from tests.benchmarks.report import Table
from tests.benchmarks.suites.shops import FLEXIBLE_SHOPS, flexible_shop


def fronts(bench):
    """Ten-point fronts in 30 s. Target: `auto` has the largest hypervolume, and ten plans at 60 orders."""
    table = Table("Instance", "Method", "Plans", "Hypervolume", "Least cost", "Least weighted E/T")
    for orders in FLEXIBLE_SHOPS:
        if not bench.wants(name := f"flexible-{orders}"):
            continue
        problem = flexible_shop(orders)
        found = {"auto": _front(bench, problem, "auto")}
        for rival in ("hpso", "milp") if orders < 60 else ():
            key = f"{name} front by {rival} seed={bench.seed}"
            found[rival] = bench.reference(key, lambda p=problem, m=rival: _front(bench, p, m))
        volumes = shares([points or [] for points in found.values()])
        for (method, points), volume in zip(found.items(), volumes, strict=True):
            best = [min(values) for values in zip(*points, strict=True)] if points else (None, None)
            table.row(name, method, "refused" if points is None else len(points), f"{volume:.3f}", *best)


def _front(bench, problem, method):
    """Each plan's cost and weighted E/T, or None if the method refuses a problem of this size."""
    try:
        front = pareto(problem, None, bench.options(30, method=method, points=10))
    except MethodError:
        return None
    return [(result.kpis.total_cost, result.kpis.weighted_et) for result in front.plans]
