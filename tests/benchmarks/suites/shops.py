"""Flexible shops with routing, job shops alone, and a shop with every working rule."""

from dataclasses import replace
from math import ceil

from floor2door import generate
from floor2door.tables import load
from tests.benchmarks.peers import peer_result
from tests.benchmarks.report import Table, above, figure, mean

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
        epsilon, cheapest = bench.reference(f"{name} epsilon", lambda p=problem: _binding_epsilon(bench, p))
        problem = replace(problem, scenario=replace(problem.scenario, epsilon=epsilon))
        ours = bench.solve(problem, 6)
        plan, cost = peer_result(bench, "cpsat_shop.py", problem, 60)
        peer = (plan["method"], cost or "no plan within ε", plan.get("bound"))
        table.row(
            name,
            epsilon,
            cheapest,
            ours.objective,
            ours.bound,
            ours.seconds,
            *peer,
            above(ours.objective, cost),
        )


def _binding_epsilon(bench, problem):
    """A quarter of the way from the most punctual plan to the cheapest, as in the paper's example.

    The cheapest plan's cost comes too, to show how much ε binds.
    """
    punctual, cheap = (
        bench.solve(problem, 3, replace(problem.scenario, name=name), method="search", seed=0).kpis
        for name in ("on-time", "tradeoff")
    )
    return ceil(punctual.weighted_et + (cheap.weighted_et - punctual.weighted_et) / 4), cheap.total_cost


def job_shop(bench):
    """Brandimarte's flexible job shops, 30 s. Target: within 2% of the best known on average."""
    instances, gaps = bench.public("job-shop"), []
    table = Table("Instance", "Best known", "Makespan", "Above (%)", "Status", "Seconds")
    for instance in instances:
        result = bench.solve(instance.problem, 30)
        gaps.append(above(result.objective, instance.best_known))
        table.row(
            instance.name, instance.best_known, result.objective, gaps[-1], result.status, result.seconds
        )
    print(f"\nMean: {figure(mean(gaps))}% above the best known.")


def working_shop(bench):
    """Downtime, changeovers and reloads together, 30 s. Target: a plan. `rules` is the baseline."""
    problem = load(bench.folder("cases", "working-shop-30"))
    table = Table("Method", "Status", "Weighted E/T", "Total cost", "Bound", "Seconds")
    for method in ("rules", "auto"):
        result = bench.solve(problem, 30, method=method)
        figures = (result.kpis.weighted_et, result.kpis.total_cost) if result.kpis else (None, None)
        table.row(method, result.status, *figures, result.bound, result.seconds)
