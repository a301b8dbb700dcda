"""Routing alone, on public instances."""

from tests.benchmarks.bench import Case
from tests.benchmarks.peers import peer_case
from tests.benchmarks.report import Table, above, figure, mean_by_seed
from tests.benchmarks.trial import solved

MOST_CUSTOMERS = 250


def routing(bench):
    """Beside PyVRP, one core each, 30 s. Target: at most 0.5 points further from the best known."""
    small = [one for one in bench.public("cvrp") if len(one.problem.orders) <= MOST_CUSTOMERS or bench.only]
    _beside_pyvrp(bench, small + bench.public("vrptw"))


def large_routing(bench):
    """Up to 1,000 stops beside PyVRP, one core each, 30 s. Target: ahead of it on average."""
    _beside_pyvrp(bench, bench.public("large-routing"))


def _beside_pyvrp(bench, instances):
    cases = [Case(f"{one.name} on one core", solved, one.problem, 30, {"workers": 1}) for one in instances]
    cases += [peer_case(bench, "pyvrp_routing.py", one.name, one.problem, 30) for one in instances]
    found = bench.measure_on_one_core(cases)
    table = Table("Instance", "Best known", "Ours", "Above (%)", "Peer", "Its cost", "Above (%)")
    our_gaps, its_gaps = [], []
    for one, ours, peer in zip(instances, found, found[len(instances) :], strict=False):
        our_gaps.append(above(ours["objective"], one.best_known))
        its_gaps.append(above(peer["objective"], one.best_known))
        figures = (ours["objective"], our_gaps[-1], peer["method"], peer["objective"], its_gaps[-1])
        table.row(one.name, one.best_known, *figures)
    ours, its = (figure(mean_by_seed(gaps)) for gaps in (our_gaps, its_gaps))
    print(f"\nMean above the best known (%): ours {ours}, PyVRP {its}.")


def multi_trip(bench):
    """Yang's instances with releases and reloads, 60 s. Target: within 3% of the optima on average."""
    instances, gaps = bench.public("multi-trip"), []
    table = Table("Instance", "Optimum", "Ours", "Above (%)", "Seconds")
    for one in instances:
        found = bench.measure(Case(one.name, solved, one.problem, 60))
        gaps.append(above(found["objective"], one.best_known))
        table.row(one.name, one.best_known, found["objective"], gaps[-1], found["seconds"])
    print(f"\nMean above the optima (%): {figure(mean_by_seed(gaps))}.")
