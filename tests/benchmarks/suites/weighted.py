"""One machine, a tight mixed fleet and weighted tardiness.

The public set of this problem is not at hand, so the references are our own: they show whether more time or
another method would find more, not how we compare with others.
"""

from floor2door import generate
from tests.benchmarks.bench import Case
from tests.benchmarks.report import Table, above
from tests.benchmarks.trial import solved

LIMITS = {6: 10, 8: 10, 15: 10, 20: 10, 50: 30}
MOST_ORDERS_FOR_MILP = 8


def weighted(bench):
    """Against proofs or longer runs. Target: matched in 10 s to 20 orders; within 0.5% in 30 s at 50."""
    table = Table("Instance", "Ours", "Status", "Seconds", "Reference", "From", "Above (%)")
    for orders, seconds in LIMITS.items():
        if not bench.wants(name := f"weighted-{orders}"):
            continue
        problem = generate.weighted(orders, seed=orders)
        ours = bench.measure(Case(name, solved, problem, seconds))
        value, source = bench.once(Case(f"{name} reference", _reference, problem, seconds, reference=True))
        figures = map(ours.get, ("objective", "status", "seconds"))
        table.row(name, *figures, value, source, above(ours["objective"], value))


def _reference(trial, problem, seconds):
    if len(problem.orders) <= MOST_ORDERS_FOR_MILP:
        exact = trial.solve(problem, 3 * seconds, method="milp")
        if exact.status == "optimal":
            return exact.objective, "proof by `milp`"
    values = []
    for seed in (101, 102):
        result = trial.solve(problem, 2 * seconds, seed=seed)
        if result.status == "optimal":
            return result.objective, "proof by `auto`"
        values += [result.objective] if result.plan else []
    return min(values, default=None), "best of two runs, each twice as long"
