"""Flexible shops with routing, job shops alone, and a shop with every working rule."""

from dataclasses import replace
from math import ceil

from floor2door import generate
from floor2door.tables import load
from tests.benchmarks.bench import Case
from tests.benchmarks.peers import peer_case
from tests.benchmarks.report import Table, above, figure, mean_by_seed
from tests.benchmarks.trial import solved

# Orders: steps, machines and vehicles. The first two are rows of Mohammadi et al.'s table 10.
FLEXIBLE_SHOPS = {12: (3, 3, 15), 25: (4, 7, 25), 50: (4, 8, 40), 60: (4, 8, 48)}


def flexible_shop(orders):
    return generate.furniture(orders, *FLEXIBLE_SHOPS[orders], seed=orders)


def flexible(bench):
    """Flexible shops with a binding ε. Target: in 6 s, as cheap as CP-SAT in 60 s."""
    table = Table(
        "Instance",
        "ε",
        "Cost without ε",
        "Ours",
        "Our bound",
        "Seconds",
        "Peer",
        "Its cost",
        "Its bound",
        "We are above (%)",
    )
    for orders in (12, 25, 50):
        if not bench.wants(name := f"flexible-{orders}"):
            continue
        problem = flexible_shop(orders)
        epsilon, cheapest = bench.once(Case(f"{name} epsilon", _binding_epsilon, problem, reference=True))
        problem = replace(problem, scenario=replace(problem.scenario, epsilon=epsilon))
        ours = bench.measure(Case(f"{name} within {epsilon}", solved, problem, 6))
        peer = bench.measure(peer_case(bench, "cpsat_shop.py", f"{name} within {epsilon}", problem, 60))
        table.row(
            *(name, epsilon, cheapest),
            *map(ours.get, ("objective", "bound", "seconds")),
            *map(peer.get, ("method", "objective", "bound")),
            above(ours["objective"], peer["objective"]),
        )


def _binding_epsilon(trial, problem):
    """A quarter of the way from the most punctual plan to the cheapest, as in the paper's example.

    The cheapest plan's cost comes too, to show how much ε binds.
    """
    punctual, cheap = (
        trial.solve(problem, 3, replace(problem.scenario, name=name), method="search").kpis
        for name in ("on-time", "tradeoff")
    )
    return ceil(punctual.weighted_et + (cheap.weighted_et - punctual.weighted_et) / 4), cheap.total_cost


def job_shop(bench):
    """Brandimarte's flexible job shops, 30 s. Target: within 2% of the best known on average."""
    _makespans(bench, bench.public("job-shop"))


def large_shop(bench):
    """Shops of 400 to 1,000 steps, 30 s. Target: within 2.5% of the best known on average."""
    _makespans(bench, bench.public("large-shop"))


def _makespans(bench, instances):
    table, gaps = Table("Instance", "Best known", "Makespan", "Above (%)", "Status", "Seconds"), []
    for one in instances:
        found = bench.measure(Case(one.name, solved, one.problem, 30))
        gaps.append(above(found["objective"], one.best_known))
        table.row(one.name, one.best_known, found["objective"], gaps[-1], found["status"], found["seconds"])
    print(f"\nMean above the best known (%): {figure(mean_by_seed(gaps))}.")


def working_shop(bench):
    """Downtime, changeovers and reloads together, 30 s. Target: a plan. `rules` is the baseline."""
    problem = load(bench.trial.folder("cases", "working-shop-30"))
    table = Table("Method", "Status", "Weighted E/T", "Total cost", "Bound", "Seconds")
    for method in ("rules", "auto"):
        found = bench.measure(Case(f"working-shop-30 by {method}", solved, problem, 30, {"method": method}))
        table.row(method, *map(found.get, ("status", "weighted_et", "cost", "bound", "seconds")))
