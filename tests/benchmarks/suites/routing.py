"""Routing alone, on public instances."""

import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from tests.benchmarks.peers import peer_result
from tests.benchmarks.report import Table, above, figure, mean

MOST_CUSTOMERS = 250


def routing(bench):
    """Beside PyVRP, one core each, 30 s. Target: at most 0.5 points further from the best known."""
    instances = [
        one for one in bench.public("cvrp") if len(one.problem.orders) <= MOST_CUSTOMERS or bench.only
    ]
    instances += bench.public("vrptw")
    bench.peers.prepare()
    table = Table("Instance", "Best known", "Ours", "Above (%)", "Peer", "Its cost", "Above (%)")
    our_gaps, its_gaps = [], []
    for instance in instances:
        with _a_core_each() as core, ThreadPoolExecutor(1) as pool:
            peer = pool.submit(peer_result, bench, "pyvrp_routing.py", instance.problem, 30, core)
            ours = bench.solve(instance.problem, 30, workers=1).objective
            plan, cost = peer.result()
        our_gaps.append(above(ours, instance.best_known))
        its_gaps.append(above(cost, instance.best_known))
        table.row(instance.name, instance.best_known, ours, our_gaps[-1], plan["method"], cost, its_gaps[-1])
    print(f"\nMean above the best known: ours {figure(mean(our_gaps))}%, PyVRP {figure(mean(its_gaps))}%.")


@contextmanager
def _a_core_each():
    """Keep this thread, and whatever it starts, on one core, and name another for the peer."""
    if not hasattr(os, "sched_getaffinity"):
        yield None
        return
    cores = sorted(os.sched_getaffinity(0))
    os.sched_setaffinity(0, cores[:1])
    try:
        yield cores[-1]
    finally:
        os.sched_setaffinity(0, cores)


def multi_trip(bench):
    """Yang's instances with releases and reloads, 60 s. Target: within 3% of the optima on average."""
    instances, gaps = bench.public("multi-trip"), []
    table = Table("Instance", "Optimum", "Ours", "Above (%)", "Seconds")
    for instance in instances:
        result = bench.solve(instance.problem, 60)
        gaps.append(above(result.objective, instance.best_known))
        table.row(instance.name, instance.best_known, result.objective, gaps[-1], result.seconds)
    print(f"\nMean: {figure(mean(gaps))}% above the optima.")
